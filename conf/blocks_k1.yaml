# Blocks needs neither pruning nor these inputs, which cost time when there are hundreds of them.
relevance: false
data: {root: data/blocks}
model:
  features: 32
  layers: 6
  lookahead: false
  connectivity: false
  pairs: false
  relaxed_plan: false
