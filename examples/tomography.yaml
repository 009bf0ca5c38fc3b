# proxfleet solve examples/tomography.yaml
# Recovers a 64 × 64 Shepp-Logan head from 24 noisy projections, by its total variation.
kind: composite
terms:
  - function: { type: squared-l2 }
    operator: { type: radon, shape: [64, 64], angles: 24 }
    target: sinogram.npy
  - function: { type: isotropic, weight: 0.01 }
    operator: { type: gradient, shape: [64, 64] }
  - set: { type: box, lower: 0, upper: 1 }
