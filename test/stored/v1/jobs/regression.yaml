version: 1
kind: regression
matrix: [[1], [2], [3], [4], [5]]
target: [2, 4, 6, 8, 10]
lambda: 1
intercept: true
