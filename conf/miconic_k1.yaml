data: {root: data/miconic}
