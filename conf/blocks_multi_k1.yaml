data: {root: data/blocks_multi}
