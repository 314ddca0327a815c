data: {root: data/gripper}
