"""Makes a lasso instance: instances.py NAME FOLDER [SEED]. Prints its facts as JSON."""
import json
import os
import sys

import numpy as np
import scipy.sparse as sp


def autoregressive(rng, rows, columns, rho):
    A = rng.standard_normal((columns, rows))
    for j in range(1, columns):
        A[j] = rho * A[j - 1] + np.sqrt(1 - rho**2) * A[j]
    return A.T


def text(rng, rows=20_000, columns=1_000_000):
    ranks = np.floor(20 * 50001 ** rng.random((rows, 450)) - 20).astype(int).clip(0, columns - 1)
    A = sp.csr_matrix((np.ones(ranks.size), (np.repeat(np.arange(rows), 450), ranks.ravel())), (rows, columns))
    A.data = np.log(rows / np.bincount(A.indices, minlength=columns)[A.indices])
    A = sp.diags(1 / np.sqrt(np.asarray(A.multiply(A).sum(axis=1)).ravel())) @ A
    order = rng.permutation(columns)
    return A.tocsc()[:, order], np.flatnonzero(order < 20_000)


def make(name, rng):
    """Gives the matrix, the places to plant in, how many, the noise and the ratio of λ."""
    if name == "wide":
        return autoregressive(rng, 2000, 20_000, 0.6), 20_000, 200, 1 / 3, 0.02
    if name == "tall":
        return autoregressive(rng, 100_000, 500, 0.9), 500, 100, 1 / 3, 0.001
    if name == "text":
        return *text(rng), 2000, 1 / 3, 0.01
    A = np.cos(2 * np.pi * np.outer(np.arange(1, 4097), rng.random(1024)) / 20).T / 32
    return A, np.arange(0, 4096, 40), 50, 0, 1e-4


def write(name, folder, seed):
    rng = np.random.default_rng(seed)
    A, places, count, noise, ratio = make(name, rng)
    x = np.zeros(A.shape[1])
    x[rng.choice(places, count, replace=False)] = rng.standard_normal(count)
    b = A @ x
    error = rng.standard_normal(len(b))
    b += noise * np.linalg.norm(b) / np.linalg.norm(error) * error
    np.save(f"{folder}/b.npy", b)
    if sp.issparse(A):
        A.sort_indices()
        sp.save_npz(f"{folder}/A.npz", A, compressed=False)
        matrix, size = "A.npz", A.data.nbytes + A.indices.nbytes + A.indptr.nbytes
    else:
        np.save(f"{folder}/A.npy", A)
        matrix, size = "A.npy", A.nbytes
    job = {"kind": "regression", "matrix": matrix, "target": "b.npy", "lambda": ratio * np.abs(A.T @ b).max()}
    with open(f"{folder}/job.json", "w") as file:
        json.dump(job, file)
    with open(f"{folder}/facts.json", "w") as file:
        json.dump({"bytes": size, "ratio": ratio, "matrix": matrix}, file)


def load(folder):
    with open(f"{folder}/job.json") as file:
        job = json.load(file)
    path = f"{folder}/{job['matrix']}"
    A = sp.load_npz(path) if path.endswith("z") else np.load(path)
    return A, np.load(f"{folder}/b.npy"), job["lambda"]


def objective(A, b, lam, x):
    return 0.5 * np.sum((A @ x - b) ** 2) + lam * np.abs(x).sum()


if __name__ == "__main__":
    name, folder = sys.argv[1:3]
    if not os.path.exists(f"{folder}/facts.json"):
        write(name, folder, int(sys.argv[3]) if len(sys.argv) > 3 else 1)
    with open(f"{folder}/facts.json") as file:
        print(file.read())
