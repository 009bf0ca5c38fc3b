# proxfleet solve examples/fused-lasso.yaml
# A noisy pulse comes back flat, with exact zeros around it: x = (0, 0, 0, 2.65, 2.65, 2.65, 0, 0, 0).
# With no matrix, A is the identity.
kind: regression
target: [0.1, -0.1, 0, 3.1, 2.9, 3, 0, 0.1, -0.1]
penalty: { type: fused, fusion: 2 }
lambda: 0.15
