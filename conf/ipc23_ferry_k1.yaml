# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
data:
  root: ???
  domain: ferry/domain.pddl
  train: [ferry/training]
  test: [ferry/testing]
  max_states: 20_000
model: {features: 32, layers: 3}
