"""The ledger as text and as a page, and the plot. Not a public interface."""
