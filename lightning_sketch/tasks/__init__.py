"""Numbered tasks, their grounding, their successors and their relaxation."""
