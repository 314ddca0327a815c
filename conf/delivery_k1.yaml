data: {root: data/delivery}
