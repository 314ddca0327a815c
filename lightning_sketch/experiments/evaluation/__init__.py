"""Many problems under limits, results.csv, and LAMA as a baseline."""
