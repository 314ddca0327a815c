# IW(2) trees grow fast here, so it skips the 7-block problems and most of the rollouts.
width: 2
data:
  root: data/blocks
  max_states: 10_000
  rollout: [rollout/rollout-03.pddl, rollout/rollout-05.pddl, rollout/rollout-08.pddl]
learning: {steps: 750}
