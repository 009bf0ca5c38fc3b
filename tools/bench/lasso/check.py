"""check.py FOLDER X.npy…: each point's objective, the lower bound that it proves, and its nonzeros."""
import json
import sys

import numpy as np
from lasso.problem import Problem

problem = Problem.load(sys.argv[1])


def judge(x):
    return {"objective": problem.objective(x), "bound": problem.bound(x), "nonzeros": np.count_nonzero(x)}


print(json.dumps([judge(np.load(path)) for path in sys.argv[2:]]))
