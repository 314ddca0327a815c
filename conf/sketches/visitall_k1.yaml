# Distilled from a policy for grid-visit-all. SIW_R solves the 30 problems that it was learned on,
# and one of the policy's best jumps satisfies a rule in 100% of 196 states. The sketch is proved to
# terminate, by Sieve.
width: 1
features:
  # The number of objects ?x for which (visited ?x) is an open goal.
  N1: (count (?x) (open-goal (visited ?x)))
rules:
  - {if: [N1 > 0], then: [N1 down]}
