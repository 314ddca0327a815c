# Distilled from a policy for grid. SIW_R solves the 57 problems that it was learned on, and one of
# the policy's best jumps satisfies a rule in 100% of 114 states. The sketch is proved to terminate,
# by Sieve.
width: 2
features:
  # The number of objects ?x for which (locked ?x) is true.
  N1: (count (?x) (locked ?x))
  # The number of objects ?x for which there is some ?y such that (at ?x ?y) is an open goal.
  N2: (count (?x) (open-goal (at ?x ?y)))
rules:
  - {if: [N1 > 0], then: [N1 down, N2 any]}
  - {if: [N2 > 0], then: [N2 down]}
