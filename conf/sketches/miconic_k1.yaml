# Distilled from a policy for miconic. SIW_R solves the 35 problems that it was learned on, and one
# of the policy's best jumps satisfies a rule in 100% of 300 states. The sketch is proved to
# terminate, by Sieve.
width: 1
features:
  # The number of objects ?x for which (served ?x) is an open goal and (boarded ?x) is not true.
  N1: (count (?x) (open-goal (served ?x)) (not (boarded ?x)))
  # The number of objects ?x for which (boarded ?x) is true.
  N2: (count (?x) (boarded ?x))
rules:
  - {if: [N1 > 0], then: [N1 down, N2 any]}
  - {if: [N2 > 0], then: [N2 down]}
