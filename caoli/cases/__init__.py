"""Keys with their right answers: drawn, chosen or enumerated. Not a public interface."""
