"""Successor search: one structure a file, ranks in and ranks out."""
