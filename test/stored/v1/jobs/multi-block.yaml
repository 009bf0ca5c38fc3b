version: 1
kind: multi-block
target: [5]
blocks:
  - { matrix: [[1]], function: { type: squared-l2 } }
  - { matrix: [[2]], function: { type: squared-l2 } }
