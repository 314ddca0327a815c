"""Grounding a task with comparisons and updates, on top of what grounds ADL."""
