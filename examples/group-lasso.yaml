# proxfleet solve examples/group-lasso.yaml
# Three overlapping groups. The last two are switched off, and take their shared coefficients along.
kind: regression
matrix:
  - [2, 0, 1, 0, 1, 0]
  - [1, 2, 0, 1, 0, 0]
  - [0, 1, 1, 0, 0, 1]
  - [1, -1, 0, 0, 1, 1]
  - [0, 2, -1, 1, 0, -1]
target: [6.1, -0.9, -2, 5.1, -4.1]
penalty: { type: group, groups: [[0, 1, 2], [2, 3, 4], [4, 5]] }
lambda: 1
