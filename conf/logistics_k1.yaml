data: {root: data/logistics}
