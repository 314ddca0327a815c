"""The way from a task to ever cheaper replayed plans, and the scheduler that shares the work."""
