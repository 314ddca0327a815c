"""From a state and its tree to what the network reads."""
