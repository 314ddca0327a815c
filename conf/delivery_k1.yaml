data: {root: data/delivery}
model: {features: 32}
