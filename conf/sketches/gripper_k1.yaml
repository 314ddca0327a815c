# Distilled from a policy for gripper-strips. SIW_R solves the 13 problems that it was learned on,
# and one of the policy's best jumps satisfies a rule in 100% of 210 states. The sketch is proved to
# terminate, by Sieve.
width: 1
features:
  # The number of objects ?x for which there is some ?y such that (at ?x ?y) is an open goal.
  N1: (count (?x) (open-goal (at ?x ?y)))
  # The number of objects ?x for which there is some ?y such that (at ?x ?y) is true.
  N2: (count (?x) (at ?x ?y))
rules:
  - {if: [N1 > 0], then: [N1 down, N2 any]}
  - {if: [N2 > 0], then: [N2 down]}
