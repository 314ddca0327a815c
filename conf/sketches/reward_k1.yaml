# Distilled from a policy for reward-strips. SIW_R solves the 41 problems that it was learned on,
# and one of the policy's best jumps satisfies a rule in 100% of 227 states. The sketch is proved to
# terminate, by Sieve.
width: 1
features:
  # The number of objects ?x for which (reward ?x) is true.
  N1: (count (?x) (reward ?x))
rules:
  - {if: [N1 > 0], then: [N1 down]}
