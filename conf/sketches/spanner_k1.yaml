# Distilled from a policy for spanner. SIW_R solves the 58 problems that it was learned on, and one
# of the policy's best jumps satisfies a rule in 100% of 300 states. The sketch is proved to
# terminate, by Sieve.
width: 1
features:
  # The number of objects ?x for which there is some ?y such that (at ?x ?y) is true and (tightened
  # ?x) is not true.
  N1: (count (?x) (at ?x ?y) (not (tightened ?x)))
rules:
  - {if: [N1 > 0], then: [N1 down]}
