data: {root: data/miconic}
model: {features: 32}
