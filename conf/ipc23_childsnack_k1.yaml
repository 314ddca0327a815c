# Give the folder of the IPC 2023 learning track's benchmarks as data.root=FOLDER.
# The whole problems and the plainest inputs are enough here, and make each step quicker.
relevance: false
data:
  root: ???
  domain: childsnack/domain.pddl
  train: [childsnack/training]
  test: [childsnack/testing]
  seconds: 0
focus: {problems: 0, failures: 0}
model: {features: 32, layers: 3, pairs: false, relaxed_plan: false}
learning: {steps: 2000, action_cost: 0.3}
validation: {margin: 0}
