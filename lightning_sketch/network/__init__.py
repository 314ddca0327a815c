"""The relational GNN in torch, and its compiled twin."""
