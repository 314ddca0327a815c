# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
# The largest problems have too many actions for a relaxed plan at each step.
abstract: true
data:
  root: ???
  domain: satellite/domain.pddl
  train: [satellite/training]
  test: [satellite/testing]
model: {features: 32, layers: 3, relaxed_plan: false}
learning: {minutes: 9}
