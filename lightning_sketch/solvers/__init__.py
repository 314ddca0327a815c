"""From a task to a plan. A solver may take a guide, and knows nothing of networks."""
