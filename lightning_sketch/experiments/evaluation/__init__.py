"""This package solves many problems under limits, also by LAMA, and writes results.csv."""
