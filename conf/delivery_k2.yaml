# With a higher jump cost, it sometimes spends more than one subgoal on a package.
width: 2
data: {root: data/delivery, max_states: 20_000}
focus: {problems: 0, failures: 0}
model: {features: 32}
learning: {action_cost: 0.05}
