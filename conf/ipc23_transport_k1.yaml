# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
# The largest problems have too many actions for a relaxed plan at each step.
relevance: false  # every package has a goal, so it would only cost time
data:
  root: ???
  domain: transport/domain.pddl
  train: [transport/training]
  test: [transport/testing]
model: {features: 32, layers: 3, relaxed_plan: false}
learning: {minutes: 9}
