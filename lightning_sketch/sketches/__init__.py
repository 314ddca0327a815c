"""This package reads sketches, runs them by SIW_R, and learns them from a policy."""
