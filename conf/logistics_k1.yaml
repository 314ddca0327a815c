data: {root: data/logistics}
model: {features: 32}
