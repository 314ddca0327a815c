width: 2
data: {root: data/childsnack, max_states: 20_000}
model: {features: 32}
