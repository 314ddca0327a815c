width: 2
data: {root: data/childsnack, max_states: 20_000}
model: {layers: 4}
