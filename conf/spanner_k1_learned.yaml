data: {root: data/spanner}
focus: {problems: 0, failures: 0}
model: {features: 32, layers: 2, relaxed_plan: false}
learning:
  critic: learned
  sampling: walks
  steps: 2000
  minutes: 25
  rate: 1.0e-3
  action_cost: 0.01
  caution: 1
validation: {every: 500, patience: 2}
