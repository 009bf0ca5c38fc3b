"""Writes the feasibility benchmark's jobs: instances.py FOLDER [million]."""
import json
import os
import sys

import numpy as np
import scipy.sparse as sp

os.chdir(sys.argv[1])
rng = np.random.default_rng(1)


def save(name, array):
    if sp.issparse(array):
        sp.save_npz(name, array.tocsr(), compressed=False)
        return name + ".npz"
    np.save(name, array)
    return name + ".npy"


def write(name, constraints, **fields):
    with open(name + ".json", "w") as file:
        json.dump(dict(kind="feasibility", constraints=constraints, **fields), file)


def inequalities(name, rows, columns, units=0, **fields):
    """Ten normal entries a row, and slacks uniform on (0, 1) at a normal point."""
    places = (np.repeat(np.arange(rows), 10), rng.integers(columns, size=10 * rows))
    A = sp.csr_matrix((rng.normal(size=10 * rows), places), shape=(rows, columns))
    b = A @ rng.normal(size=columns) + rng.random(rows)
    left, right = (10 ** rng.uniform(-units, units, size) for size in A.shape)
    upper = dict(type="box", upper=save(name + "-b", left * b))
    A = sp.diags(left) @ A @ sp.diags(right)
    write(name, [dict(operator=save(name + "-A", A), set=upper)], **fields)


def recovery():
    A = rng.normal(size=(240, 1024))
    x = np.r_[rng.uniform(-2, 2, 30), np.zeros(994)]
    data = dict(type="point", value=save("recovery-b", A @ x))
    ball = dict(type="l1-ball", radius=abs(x).sum())
    write("recovery", [dict(set=ball), dict(operator=save("recovery-A", A), set=data)])


def balls():
    x, constraints = rng.normal(size=200), []
    for k in range(40):
        A = rng.normal(size=(50, 200))
        centre = A @ x + rng.normal(size=50)
        ball = dict(type="ball", center=list(centre), radius=1.01 * np.linalg.norm(A @ x - centre))
        constraints.append(dict(operator=save(f"balls-{k}", A), set=ball))
    write("balls", constraints)


if "million" in sys.argv:
    inequalities("million", 1_000_000, 10_000)
else:
    inequalities("inequalities", 20_000, 500)
    inequalities("units", 20_000, 500, units=2)
    inequalities("nearest", 2_000, 500, nearest=0)
    recovery()
    balls()
print("null")
