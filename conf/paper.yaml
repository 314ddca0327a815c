# The paper's own network and plain Algorithm 1, on Logistics at k = 2. It is meant for a GPU
# (trainer.accelerator=gpu). Set data.root and width for another row.
width: 2
data: {root: data/logistics}
relevance: false
focus: {problems: 0, failures: 0}
model: {scorer: per_state, layers: 30, max_table: 0}
learning:
  critic: learned
  steps: 10_000_000
  minutes: 2880
  cooldown: 0
  sampling: uniform
  batch_size: 1
  rate: 2.0e-4
  final_rate: 1.0
  gradient_norm: 0
  action_cost: 0
  entropy: 0
  exact_goals: false
  delta_clip: 0
validation: {every: 5000}
solver: {select: sample, eliminate: false, symmetry: false, adaptive: false, backtracking: false}
