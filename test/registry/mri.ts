const mask = { type: 'poisson-disc', acceleration: 2, calibration: 8 };
const scan = (shape, coils) => ({
  kind: 'mri',
  kspace: { type: 'phantom', shape, coils, noise: 0.01 },
  mask,
});

// The first is divided by coils, and the second by slices.
const scans = [scan([12, 15], 4), scan([5, 12, 11], 2)];
const spirit = { kernel: 3, ridge: 0.01 };

export default [
  { method: 'wavelet-sense', options: { steps: 10 } },
  { method: 'split-bregman-sense', options: { steps: 10 } },
  { method: 'fncr', options: { stages: 2, steps: 3 } },
  { method: 'l1-spirit', options: spirit, lambda: 0.02, tol: 3e-3 },
  { method: 'l1-spirit-admm', options: spirit, lambda: 0.01, tol: 0.1 },
].flatMap((settings) => scans.map((job) => ({ ...job, ...settings })));
