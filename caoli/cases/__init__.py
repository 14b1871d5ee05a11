"""Keys with their right answers, and the numbers that they are made of. Not a public interface."""
