"""Prints the least ℓ1 norm under Ax = b for each [A, b] on standard input, by HiGHS."""
import json
import sys

import numpy as np
from scipy.optimize import linprog


def least_norm(rows, target):
    A = np.array(rows)
    tight = dict(primal_feasibility_tolerance=1e-10, dual_feasibility_tolerance=1e-10)
    return linprog(np.ones(2 * A.shape[1]), A_eq=np.hstack([A, -A]), b_eq=target, options=tight).fun


print(json.dumps([least_norm(*system) for system in json.load(sys.stdin)]))
