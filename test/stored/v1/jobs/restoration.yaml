version: 1
kind: restoration
image: [[0, 0, 10, 10], [0, 0, 10, 10]]
noise: gaussian
lambda: 1
tol: 1.0e-10
