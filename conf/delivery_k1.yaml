data: {root: data/delivery}
solver: {select: nearest}
