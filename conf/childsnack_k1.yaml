data: {root: data/childsnack}
