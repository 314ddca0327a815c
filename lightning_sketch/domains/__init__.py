"""Seeded problem generators for the domains in data/. Only the standard library is used."""
