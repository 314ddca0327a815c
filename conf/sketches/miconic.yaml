# R3 of the paper: board everyone, then serve everyone.
features:
  N1: (count (?person) (open-goal (served ?person)))
  N2: (count (?person) (open-goal (served ?person)) (not (boarded ?person)))
rules:
  - {if: [N2 > 0], then: [N2 down]}
  - {if: [N1 > 0, N2 = 0], then: [N1 down]}
