"""This package makes many runs, and their tables."""
