"""The paper's tables and figures, and the generators of its problems."""
