# IW(2) trees grow fast here, so it skips the 7-block problems and most of the rollouts. The high
# action cost keeps the policy away from jumps far longer than any in training.
width: 2
data:
  root: data/blocks_multi
  max_states: 10_000
  rollout: [rollout/rollout-03.pddl, rollout/rollout-05.pddl, rollout/rollout-08.pddl]
focus: {plans: 0}
model: {features: 32, layers: 10}
learning: {steps: 750, action_cost: 0.5}
