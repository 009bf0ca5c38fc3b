version: 1
kind: fixed-point
matrix: [[4, -1, 0], [-1, 4, -1], [0, -1, 4]]
target: [2, 4, 10]
maps: [{ type: sor }]
