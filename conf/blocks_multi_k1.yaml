data: {root: data/blocks_multi}
model: {features: 32, layers: 6}
