# Figures from Aichmüller and Geffner, "Sketch Decompositions for Classical Planning via Deep
# Reinforcement Learning", IJCAI 2025, on that paper's own 40 test problems per domain.
#
# A cell is [solved, mean subgoals, mean length, plan quality]. `sample` and `greedy` each hold two:
# without cycle prevention, then with it. `ratio` is L_V/L_V*.
rows:
  blocks_k1:       {ratio: 1.22,  sample: [[39, 21, 80, 1.05], [40, 21, 81, 1.05]],     greedy: [[39, 21, 80, 1.05], [40, 21, 81, 1.05]]}
  blocks_multi_k1: {ratio: 1.32,  sample: [[32, 19, 57, 1.08], [39, 23, 68, 1.15]],     greedy: [[31, 18, 55, 1.06], [39, 23, 68, 1.15]]}
  childsnack_k1:   {ratio: 1.00,  sample: [[40, 6, 11, 1.06], [40, 6, 11, 1.05]],       greedy: [[40, 6, 11, 1.06], [40, 6, 11, 1.06]]}
  delivery_k1:     {ratio: 1.00,  sample: [[40, 10, 52, 1.02], [40, 10, 52, 1.02]],     greedy: [[40, 10, 52, 1.02], [40, 10, 52, 1.02]]}
  grid_k1:         {ratio: 11.85, sample: [[23, 7, 39, 1.18], [38, 71, 353, 10.03]],    greedy: [[23, 7, 39, 1.19], [38, 71, 359, 10.21]]}
  gripper_k1:      {ratio: 1.00,  sample: [[40, 83, 165, 1.33], [40, 83, 164, 1.33]],   greedy: [[40, 83, 164, 1.32], [40, 83, 164, 1.32]]}
  logistics_k1:    {ratio: 60.36, sample: [[10, 8, 19, 1.30], [24, 113, 188, 10.90]],   greedy: [[10, 8, 19, 1.30], [25, 133, 223, 12.93]]}
  miconic_k1:      {ratio: 1.00,  sample: [[40, 32, 60, 1.15], [40, 32, 61, 1.16]],     greedy: [[40, 32, 61, 1.16], [40, 32, 61, 1.16]]}
  reward_k1:       {ratio: 1.00,  sample: [[40, 15, 197, 2.32], [40, 15, 196, 2.31]],   greedy: [[40, 15, 195, 2.30], [40, 15, 195, 2.30]]}
  spanner_k1:      {ratio: 1.00,  sample: [[40, 24, 44, 1.31], [40, 24, 44, 1.30]],     greedy: [[40, 24, 43, 1.29], [40, 24, 43, 1.29]]}
  visitall_k1:     {ratio: 1.03,  sample: [[40, 8, 68, 1.65], [40, 8, 68, 1.66]],       greedy: [[40, 8, 68, 1.65], [40, 8, 68, 1.65]]}
  blocks_k2:       {ratio: 1.27,  sample: [[40, 9, 133, 1.71], [40, 9, 133, 1.71]],     greedy: [[40, 9, 134, 1.73], [40, 9, 134, 1.73]]}
  blocks_multi_k2: {ratio: 1.07,  sample: [[40, 8, 78, 1.35], [40, 8, 78, 1.34]],       greedy: [[40, 8, 78, 1.35], [40, 8, 78, 1.35]]}
  childsnack_k2:   {ratio: 1.00,  sample: [[40, 3, 13, 1.21], [40, 3, 13, 1.21]],       greedy: [[40, 3, 13, 1.21], [40, 3, 13, 1.21]]}
  delivery_k2:     {ratio: 1.00,  sample: [[40, 5, 57, 1.12], [40, 5, 56, 1.12]],       greedy: [[40, 5, 57, 1.12], [40, 5, 57, 1.12]]}
  grid_k2:         {ratio: 1.00,  sample: [[38, 3, 47, 1.34], [38, 3, 47, 1.34]],       greedy: [[38, 3, 47, 1.34], [38, 3, 47, 1.34]]}
  logistics_k2:    {ratio: 1.01,  sample: [[40, 4, 34, 1.33], [40, 4, 34, 1.33]],       greedy: [[40, 4, 34, 1.33], [40, 4, 34, 1.33]]}

# `width_0` is the paper's width-0 baseline, sampled, with cycle prevention. `lama` is its LAMA
# coverage. The rest is for the figure of subgoals against size: `counts` names the x axis, which
# is the number of goal atoms unless `types` lists object types, and `slopes` gives the expected
# line for each width.
domains:
  blocks:       {lama: 40, width_0: [40, 54, 54, 0.70],    counts: on-atoms,          slopes: {1: 1, 2: 1}}
  blocks_multi: {lama: 39, width_0: [40, 44, 44, 0.75],    counts: on-atoms,          slopes: {1: 1, 2: 1}}
  childsnack:   {lama: 40, width_0: [40, 11, 11, 1.10],    counts: children,          slopes: {1: 2, 2: 1}}
  delivery:     {lama: 40, width_0: [36, 48, 48, 0.97],    counts: packages,          slopes: {1: 2, 2: 1}}
  grid:         {lama: 38, width_0: [23, 41, 41, 1.61],    counts: keys to place,     slopes: {1: 2, 2: 1}}
  gripper:      {lama: 40, width_0: [36, 122, 122, 1.03],  counts: balls,             slopes: {1: 2}}
  logistics:    {lama: 38, width_0: [20, 607, 607, 35.28], counts: packages to move,  slopes: {2: 1}}
  miconic:      {lama: 40, width_0: [40, 54, 54, 1.04],    counts: passengers,        slopes: {1: 2}}
  reward:       {lama: 40, width_0: [20, 74, 74, 1.15],    counts: rewards,           slopes: {1: 1}}
  spanner:      {lama: 30, width_0: [37, 38, 38, 1.14],    counts: spanners and nuts, slopes: {1: 1}, types: [spanner, nut]}
  visitall:     {lama: 40, width_0: [30, 43, 43, 1.27],    counts: cells to visit,    slopes: {}}
