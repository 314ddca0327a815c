# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
abstract: true
data:
  root: ???
  domain: floortile/domain.pddl
  train: [floortile/training]
  test: [floortile/testing]
model: {features: 32, relaxed_plan: false}
learning: {minutes: 9}
