# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
data:
  root: ???
  domain: childsnack/domain.pddl
  train: [childsnack/training]
  test: [childsnack/testing]
model: {features: 32, layers: 3}
learning: {action_cost: 0.3}
