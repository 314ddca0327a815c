"""What every part relies on: errors, the clock, progress and files."""
