width: 2
data:
  root: data/grid
  max_states: 15_000
  rollout: [rollout/rollout-04.pddl, rollout/rollout-08.pddl, rollout/rollout-12.pddl, rollout/rollout-16.pddl]
model: {features: 32}
learning: {steps: 1000}
