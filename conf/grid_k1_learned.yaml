data: {root: data/grid}
focus: {problems: 0, failures: 0}
model: {features: 32, layers: 6, depth: false}
learning:
  critic: learned
  sampling: walks
  steps: 12000
  minutes: 25
  rate: 1.0e-3
  action_cost: 0
  gamma: 0.9
validation: {every: 500, patience: 2}
