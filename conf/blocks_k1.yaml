data: {root: data/blocks}
model: {layers: 6}
