data: {root: data/grid}
model: {features: 32}
learning: {steps: 4000}
validation: {every: 500, starts: 100}
