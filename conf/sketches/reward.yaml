# R1 of the paper: collect a reward.
features:
  N: (count (?cell) (reward ?cell))
rules:
  - {if: [N > 0], then: [N down]}
