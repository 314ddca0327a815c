"""The workers that make a plan cheaper."""
