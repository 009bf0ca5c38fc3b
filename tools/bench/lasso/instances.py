"""instances.py FOLDER SEED RECIPE: makes a lasso instance unless it is there. Prints its facts."""
import json
import os
import sys

import numpy as np
import scipy.io
import scipy.sparse as sp
from lasso import designs, sharded_text
from lasso.problem import Problem


def drawn(recipe, rng):
    name, *sizes = recipe["design"]
    A, places = getattr(designs, name)(rng, *sizes)
    x = np.zeros(A.shape[1])
    x[rng.choice(places, recipe["planted"], replace=False)] = rng.standard_normal(recipe["planted"])
    b = designs.with_noise(rng, A @ x, recipe.get("noise", 1 / 3))
    if recipe.get("units"):
        # Columns as a table has them: each with its own unit and origin.
        A = (A + 3 * rng.standard_normal(len(x))) * 10 ** rng.uniform(-2, 2, len(x))
    return A, b


def read(path, target):
    if path.endswith(".mat"):
        variables = scipy.io.loadmat(path)
        return variables["X"], variables["Y"]
    if path.endswith(".mtx.gz"):
        return scipy.io.mmread(path).tocsc(), scipy.io.mmread(path.replace(".mtx", "_rhs1.mtx"))
    if target:
        import pandas

        with open(path) as file:
            table = pandas.read_csv(path, sep=max(",;\t", key=file.readline().count))
        return np.ascontiguousarray(table.drop(columns=target)), table[target]
    from sklearn.datasets import load_svmlight_file

    return load_svmlight_file(path)


def save_matrix(folder, A, recipe):
    """Gives the file's name and the matrix's bytes."""
    if sp.issparse(A):
        A = A.tocsr() if recipe.get("byRows") else A
        A.sort_indices()
        sp.save_npz(f"{folder}/A.npz", A, compressed=False)
        return "A.npz", A.data.nbytes + A.indices.nbytes + A.indptr.nbytes
    np.save(f"{folder}/A.npy", np.ascontiguousarray(A) if recipe.get("byRows") else A)
    return "A.npy", A.nbytes


def write(folder, seed, recipe):
    """Writes A and b. Gives the job's other fields, and the facts."""
    if "file" in recipe:
        A, b = read(recipe["file"], recipe.get("target"))
    else:
        A, b = drawn(recipe, np.random.default_rng(seed))
    A, b = A.astype(recipe.get("type", "float64"), copy=False), np.ravel(b).astype(float)
    matrix, size = save_matrix(folder, A, recipe)
    np.save(f"{folder}/b.npy", b)
    form = {key: True for key in ["intercept", "standardize"] if recipe.get(key)}
    lam = recipe["ratio"] * Problem(A, b, **form).largest_lambda()
    return {"lambda": lam, **form}, {"bytes": size, "matrix": matrix, "shape": A.shape}


def write_core(folder, _, recipe):
    """Another instance's support, and as many again of the columns that come nearest to joining it."""
    problem, x = Problem.load(recipe["coreOf"]), np.load(recipe["x"])
    count = 2 * np.count_nonzero(x)
    kept = np.argpartition(np.abs(problem.A.T @ problem.residual(x)), -count)[-count:]
    matrix, _ = save_matrix(folder, problem.A[:, np.sort(kept)], recipe)
    np.save(f"{folder}/b.npy", problem.b)
    return {"lambda": problem.lam, "partition": "columns"}, {"matrix": matrix}


folder, seed, recipe = sys.argv[1], int(sys.argv[2]), json.loads(sys.argv[3])
if not os.path.exists(f"{folder}/facts.json"):
    writer = sharded_text.write if "entries" in recipe else write_core if "coreOf" in recipe else write
    fields, facts = writer(folder, seed, recipe)
    with open(f"{folder}/job.json", "w") as file:
        json.dump({"kind": "regression", "matrix": facts["matrix"], "target": "b.npy", **fields}, file)
    with open(f"{folder}/facts.json", "w") as file:
        json.dump(facts, file)
with open(f"{folder}/facts.json") as file:
    print(file.read())
