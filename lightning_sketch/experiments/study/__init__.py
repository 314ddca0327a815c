"""This package makes the paper's tables and figures, and generates its problems."""
