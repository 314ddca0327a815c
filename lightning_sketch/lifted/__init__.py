"""Search on the schemas, for a task that is slow or impossible to ground."""
