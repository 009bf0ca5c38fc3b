# proxfleet solve examples/linear-system.yaml
# Two splittings of one matrix race at each step. The solution is (1, 2, 3).
kind: fixed-point
matrix: [[4, -1, 0], [-1, 4, -1], [0, -1, 4]]
target: [2, 4, 10]
maps: [{ type: jacobi }, { type: sor }]
