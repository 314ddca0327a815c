data: {root: data/reward}
