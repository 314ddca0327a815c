"""This package says why a run failed, and has an environment in which to learn runs."""
