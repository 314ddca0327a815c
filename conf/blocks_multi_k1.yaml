data: {root: data/blocks_multi}
model: {layers: 6}
