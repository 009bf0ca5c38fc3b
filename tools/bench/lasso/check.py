"""check.py FOLDER X.npy…: each point's objective, and the best lower bound that any of them proves."""
import json
import sys

import numpy as np
from instances import load, objective

A, b, lam = load(sys.argv[1])
points = [np.load(path) for path in sys.argv[2:]]


def dual(x):
    r = b - A @ x
    theta = r * min(1, lam / np.abs(A.T @ r).max())
    return theta @ b - 0.5 * theta @ theta


print(json.dumps({"objectives": [objective(A, b, lam, x) for x in points], "bound": max(map(dual, points))}))
