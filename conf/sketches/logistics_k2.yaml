# Distilled from a policy for logistics. SIW_R solves the 41 problems that it was learned on, and
# one of the policy's best jumps satisfies a rule in 100% of 144 states. The sketch is proved to
# terminate, by Sieve.
width: 2
features:
  # The number of objects ?x for which there is some ?y such that (at ?x ?y) is an open goal.
  N1: (count (?x) (open-goal (at ?x ?y)))
rules:
  - {if: [N1 > 0], then: [N1 down]}
