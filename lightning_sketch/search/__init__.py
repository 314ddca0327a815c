"""Tasks, grounding, IW(k) and state spaces. Imports no torch."""
