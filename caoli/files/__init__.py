"""Reading and writing keys and ciphertexts. docs/commands.md describes the formats."""
