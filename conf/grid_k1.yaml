data: {root: data/grid}
learning: {steps: 4000}
validation: {every: 500, starts: 100}
