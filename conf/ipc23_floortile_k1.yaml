# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
abstract: true
data:
  root: ???
  domain: floortile/domain.pddl
  train: [floortile/training]
  test: [floortile/testing]
model: {relaxed_plan: false}
learning: {steps: 3000, minutes: 9}
