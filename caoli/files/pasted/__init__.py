"""Reading other people's text. It guesses as little as it can, and says what it took."""
