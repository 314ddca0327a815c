# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
data:
  root: ???
  domain: spanner/domain.pddl
  train: [spanner/training]
  test: [spanner/testing]
  max_states: 5000
model: {features: 32, layers: 2}
learning: {steps: 750, action_cost: 0.01, regret: 1.0}
