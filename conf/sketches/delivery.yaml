# R2 of the paper: take an undelivered package, then deliver it.
features:
  H: (exists (carrying ?truck ?package) (open-goal (at ?package ?cell)))
  N: (count (?package) (open-goal (at ?package ?cell)))
rules:
  - {if: [not H, N > 0], then: [H]}
  - {if: [H, N > 0], then: [not H, N down]}
