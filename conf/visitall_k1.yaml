# The fewest subgoals are long detours here, so actions count for more, and L_V/L_V* stays above 1.
data: {root: data/visitall}
model: {features: 32}
learning: {action_cost: 1.0}
