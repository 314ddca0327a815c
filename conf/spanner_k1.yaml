# A deeper network learns to count small numbers of spanners, and then leaves too many behind.
data: {root: data/spanner}
model: {features: 32, layers: 2}
learning: {steps: 750, action_cost: 0.01, regret: 1.0}
