"""Grounding a task with conditional effects, quantifiers, disjunctions or derived predicates."""
