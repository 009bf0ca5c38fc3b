# proxfleet solve examples/mri.yaml
# A head phantom seen by 8 coils, from one sample in six. The error is below 5%.
kind: mri
kspace: { type: phantom, shape: [256, 256], coils: 8, noise: 0.01 }
mask: { type: poisson-disc, acceleration: 6 }
