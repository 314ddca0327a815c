data: {root: data/gripper}
model: {features: 32}
