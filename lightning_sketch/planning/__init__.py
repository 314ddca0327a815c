"""Reading PDDL, grounding, IW(k), state spaces and plan checking. Imports no torch."""
