"""The evaluators of the best-first search, one to a file. `evaluators.py` lists them."""
