# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
# The largest problems have too many actions for a relaxed plan at each step.
data:
  root: ???
  domain: rovers/domain.pddl
  train: [rovers/training]
  test: [rovers/testing]
model: {features: 32, layers: 3, relaxed_plan: false}
learning: {minutes: 9}
