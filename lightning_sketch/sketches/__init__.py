"""Sketches: their features and rules, SIW_R, and how far a policy follows one."""
