width: 2
data: {root: data/delivery, max_states: 20_000}
model: {features: 32}
