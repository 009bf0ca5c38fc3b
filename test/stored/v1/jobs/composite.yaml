version: 1
kind: composite
terms:
  - { function: { type: squared-l2 }, operator: [[1, 0], [0, 2]], target: [3, 1] }
  - { function: { type: l1 } }
  - { set: { type: box, upper: 1 } }
