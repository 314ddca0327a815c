# Distilled from a policy for blocks. SIW_R solves the 25 problems that it was learned on, and one
# of the policy's best jumps satisfies a rule in 100% of 180 states. The sketch is proved to
# terminate, by Sieve.
width: 1
features:
  # The number of objects ?x for which there is some ?y, ?z, ?u such that (on ?x ?y) is true and
  # zero or more 'on' goals lead from ?y to ?z and (on ?u ?z) is an open goal.
  N1: (count (?x) (on ?x ?y) (closure* (goal (on ?y ?z))) (open-goal (on ?u ?z)))
  # The number of objects ?x for which there is some ?y such that (on ?x ?y) is an open goal.
  N2: (count (?x) (open-goal (on ?x ?y)))
rules:
  - {if: [N1 > 0], then: [N1 down, N2 any]}
  - {if: [N2 > 0], then: [N2 down]}
