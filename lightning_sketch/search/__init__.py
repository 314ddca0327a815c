"""A complete best-first search over ground actions, with novelty and the relaxed plan."""
