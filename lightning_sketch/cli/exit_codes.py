"""What the program's exit code means."""

DONE = 0
GAVE_UP = 1  # there is no plan, no sketch or no finite loss
INVALID_PLAN = 1
BAD_INPUT = 2  # or an output that cannot be written
BUG = 70  # EX_SOFTWARE; Python's own 1 would pass for "no plan"
SIGNALLED = 128  # plus the signal's number, as a shell shows it
