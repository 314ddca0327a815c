"""Evaluating many problems, result tables, sketch conformity and figures."""
