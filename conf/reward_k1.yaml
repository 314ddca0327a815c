data: {root: data/reward}
model: {features: 32}
