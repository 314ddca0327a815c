width: 2
data:
  root: data/blocks
  max_states: 10000
  rollout: [rollout/rollout-03.pddl, rollout/rollout-05.pddl, rollout/rollout-08.pddl]
focus: {problems: 0, failures: 0}
learning: {critic: learned, sampling: walks, steps: 4000, minutes: 25, rate: 0.001, action_cost: 0}
validation: {every: 500, patience: 2}
