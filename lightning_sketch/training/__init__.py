"""Learning a policy with Lightning: the data, the losses, validation and the run itself."""
