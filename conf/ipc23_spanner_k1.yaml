# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
# The whole problems and the plainest inputs are enough here, and make each step quicker.
relevance: false
data:
  root: ???
  domain: spanner/domain.pddl
  train: [spanner/training]
  test: [spanner/testing]
  max_states: 5000
  seconds: 0
focus: {problems: 0, failures: 0}
model: {features: 32, layers: 2, pairs: false, relaxed_plan: false}
learning: {steps: 750, action_cost: 0.01, regret: 1.0}
validation: {margin: 0}
