# proxfleet solve examples/lasso.yaml
# The optimum is x = (1.5, 1), where the objective is 1.375.
kind: regression
matrix:
  - [1, 1]
  - [0, 1]
target: [3, 1]
lambda: 0.5
