"""Pruning by h²: the pairs that the start cannot reach, and those that cannot reach the goal."""
