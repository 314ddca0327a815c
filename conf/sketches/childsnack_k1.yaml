# Distilled from a policy for child-snack. SIW_R solves the 38 problems that it was learned on, and
# one of the policy's best jumps satisfies a rule in 99% of 272 states. The sketch is proved to
# terminate, by Sieve.
width: 1
features:
  # The number of objects ?x for which (allergic_gluten ?x) is true and (served ?x) is an open goal.
  N1: (count (?x) (allergic_gluten ?x) (open-goal (served ?x)))
  # The number of objects ?x for which ?x is an object and [there is no ?y such that (ontray ?x ?y)
  # is true] and (served ?x) is not true.
  N2: (count (?x) (object ?x) (not (ontray ?x ?y)) (not (served ?x)))
  # The number of objects ?x for which (at_kitchen_bread ?x) is true.
  N3: (count (?x) (at_kitchen_bread ?x))
  # The number of objects ?x for which there is some ?y such that (ontray ?x ?y) is true.
  N4: (count (?x) (ontray ?x ?y))
rules:
  - {if: [N1 > 0], then: [N1 down, N2 any, N3 any, N4 any]}
  - {if: [N2 > 0], then: [N2 down, N3 any, N4 any]}
  - {if: [N3 > 0], then: [N3 down, N4 any]}
  - {if: [N1 = 0, N4 > 0], then: [N4 down]}
