# R4 of the paper: pick up a ball while one can be picked up, and otherwise deliver one.
features:
  N1: (count (?ball) (open-goal (at ?ball ?room)))
  N2: >
    (min (count (?ball) (open-goal (at ?ball ?room)) (not (carry ?ball ?hand)))
         (count (?hand) (free ?hand)))
rules:
  - {if: [N2 > 0], then: [N2 down]}
  - {if: [N1 > 0, N2 = 0], then: [N1 down, N2 any]}
