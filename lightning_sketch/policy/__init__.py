"""A trained policy: its file, and how it guides a solver. Imports no Lightning."""
