data: {root: data/blocks}
