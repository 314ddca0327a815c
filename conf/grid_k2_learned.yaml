width: 2
data:
  root: data/grid
  max_states: 15000
  rollout: [rollout/rollout-04.pddl, rollout/rollout-08.pddl, rollout/rollout-12.pddl, rollout/rollout-16.pddl]
focus: {problems: 0, failures: 0}
learning: {critic: learned, sampling: walks, steps: 4000, minutes: 25, rate: 0.001, action_cost: 0}
validation: {every: 500, patience: 2}
