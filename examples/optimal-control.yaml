# proxfleet solve examples/optimal-control.yaml
# The bounded control u of least energy that takes y' = y + 4u from y(0) = 0 to y(1) = 2, in 1,000
# Euler steps (Thuy and Nghia, 2022). It is close to exp(−t)/(2·sinh 1).
kind: feasibility
constraints:
  - { name: control, set: { type: box, lower: -0.5, upper: 0.5 } }
  - { name: final state, operator: control-row.npy, set: { type: point, value: 2 } }
nearest: 0
