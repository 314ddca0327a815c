"""A complete best-first search: one loop over successors, evaluators and a table of queues."""
