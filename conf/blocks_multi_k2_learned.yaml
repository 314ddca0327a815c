width: 2
data:
  root: data/blocks_multi
  max_states: 10_000
  rollout: [rollout/rollout-01.pddl, rollout/rollout-03.pddl, rollout/rollout-05.pddl]
focus: {problems: 0, failures: 0}
model: {features: 32, layers: 6, relaxed_plan: false}
learning:
  critic: learned
  sampling: walks
  steps: 4000
  minutes: 25
  rate: 1.0e-3
  gamma: 0.9
  entropy: 0.15
validation: {every: 500, patience: 2}
