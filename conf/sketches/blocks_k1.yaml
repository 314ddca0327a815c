# Distilled from a policy for blocks. SIW_R solves the 17 problems that it was learned on, and one
# of the policy's best jumps satisfies a rule in 100% of 181 states. The sketch is proved to
# terminate, by Sieve.
width: 1
features:
  # The number of objects ?x for which there is some ?y, ?z, ?u such that zero or more 'on' atoms
  # lead from ?x to ?y and zero or more 'on' atoms lead from ?z to ?y and (on ?z ?u) is an open
  # goal.
  N1: (count (?x) (closure* (on ?x ?y)) (closure* (on ?z ?y)) (open-goal (on ?z ?u)))
rules:
  - {if: [N1 > 0], then: [N1 down]}
