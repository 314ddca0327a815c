data: {root: data/childsnack}
model: {features: 32}
