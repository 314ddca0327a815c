"""Runs from subgoal to subgoal: why one failed, and an environment to learn them in."""
