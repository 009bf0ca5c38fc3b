# proxfleet solve examples/volume.yaml
# Recovers three thin curves in a 4 × 32 × 32 volume from one 32 × 32 image, in which each plane is
# blurred by its own kernel. x holds the planes end to end.
kind: regression
matrix:
  type: stacked-convolution
  shape: [32, 32]
  kernels: volume-kernels.npy
  boundary: periodic
target: volume-image.npy
lambda: 1.0e-6
positive: true
