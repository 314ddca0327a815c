"""IW(k), its trees, and state spaces over it."""
