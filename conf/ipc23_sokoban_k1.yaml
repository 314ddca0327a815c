# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
abstract: true
data:
  root: ???
  domain: sokoban/domain.pddl
  train: [sokoban/training]
  test: [sokoban/testing]
learning: {minutes: 9}
