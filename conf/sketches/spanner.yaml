# R3 of the paper: pick up every spanner, then tighten the nuts.
features:
  N1: (count (?nut) (open-goal (tightened ?nut)))
  N2: (count (?tool) (spanner ?tool) (at ?tool ?location))
rules:
  - {if: [N2 > 0], then: [N2 down]}
  - {if: [N1 > 0, N2 = 0], then: [N1 down]}
