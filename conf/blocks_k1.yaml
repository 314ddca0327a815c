data: {root: data/blocks}
model: {features: 32, layers: 6}
