# proxfleet solve examples/dose-plan.yaml
# Weights for 25 pencil beams through a made-up slice: at least 60 Gy in the target, at most 66 Gy
# anywhere, and at most 10 Gy in an organ beside it. Lower the organ's limit to 0.5 to see it fail.
kind: feasibility
constraints:
  - { name: weights, set: { type: box, lower: 0 } }
  - { name: target, operator: 'dose.npz:target', set: { type: box, lower: 60 } }
  - { name: body, operator: 'dose.npz:body', set: { type: box, upper: 66 } }
  - { name: organ, operator: 'dose.npz:organ', set: { type: box, upper: 10 } }
