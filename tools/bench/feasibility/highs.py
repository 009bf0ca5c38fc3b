"""highs.py FOLDER check X.npy, or FOLDER METHOD SECONDS: Ax <= b, checked or solved by HiGHS."""
import json
import sys
import time

import numpy as np
import scipy.sparse as sp
from scipy.optimize import linprog

folder, task, parameter = sys.argv[1:]
A, b = sp.load_npz(folder + "/million-A.npz"), np.load(folder + "/million-b.npy")


def violation(x):
    image = A @ x
    return np.linalg.norm(np.maximum(image - b, 0)) / np.linalg.norm(image)


if task == "check":
    print(json.dumps(violation(np.load(parameter))))
else:
    started = time.perf_counter()
    options = dict(time_limit=float(parameter), primal_feasibility_tolerance=1e-6)
    cost = np.zeros(A.shape[1])
    x = linprog(cost, A_ub=A, b_ub=b, bounds=(None, None), method=task, options=options).x
    seconds = time.perf_counter() - started
    print(json.dumps(dict(seconds=seconds, violation=None if x is None else violation(x))))
