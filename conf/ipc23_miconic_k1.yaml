# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
data:
  root: ???
  domain: miconic/domain.pddl
  train: [miconic/training]
  test: [miconic/testing]
  max_states: 20_000
model: {features: 32, layers: 2}
