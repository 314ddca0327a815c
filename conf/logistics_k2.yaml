# Algorithm 1 with its learned critic. L_V/L_V* is taken over every validation state.
width: 2
data: {root: data/logistics}
focus: {problems: 0, failures: 0}
model: {features: 32, depth: false}
learning: {critic: learned, rate: 1.0e-3, action_cost: 0}
validation: {starts: 3000, stop_ratio: 1.02, patience: 3}
