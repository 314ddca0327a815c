"""Durative actions are compiled to steps, and plans of those are scheduled and checked."""
