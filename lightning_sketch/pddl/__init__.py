"""PDDL syntax, the lifted model and the plan checker. Imports no kernels."""
