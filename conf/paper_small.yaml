# The paper's scorer and critic, small enough to learn Gripper on one core.
data: {root: data/gripper, max_states: 2000}
model: {features: 32, scorer: per_state}
focus: {problems: 0, failures: 0}
learning: {critic: learned, batch_size: 8, rate: 1.0e-3, action_cost: 0}
validation: {every: 100, starts: 50}
