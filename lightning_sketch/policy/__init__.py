"""Encoding states, the GNN and its scorers, checkpoints and SIW^π(k). Imports no Lightning."""
