width: 2
data: {root: data/childsnack, max_states: 20_000}
focus: {problems: 0, failures: 0}
model: {features: 32, relaxed_plan: false, depth: false}
learning:
  critic: learned
  sampling: walks
  steps: 4000
  minutes: 25
  rate: 1.0e-3
  action_cost: 0
  gamma: 0.9
  entropy: 0.15
  caution: 1
validation: {every: 500, patience: 2}
