# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
abstract: true
data:
  root: ???
  domain: blocksworld/domain.pddl
  train: [blocksworld/training]
  test: [blocksworld/testing]
model: {features: 32, layers: 8}
