"""This package reads PDDL into a lifted model, and checks plans. It imports no kernels."""
