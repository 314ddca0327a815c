# On a large grid, the relaxed plan would take most of the time.
data: {root: data/delivery}
model: {features: 32, relaxed_plan: false}
