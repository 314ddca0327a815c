data: {root: data/spanner}
focus: {problems: 0, failures: 0}
model: {layers: 2}
learning: {critic: learned, sampling: walks, steps: 4000, minutes: 25, rate: 0.001, action_cost: 0.01, caution: 1.0}
validation: {every: 500, patience: 2}
