"""scikit-learn.py FILE TARGET FOLDER…: audits each result, and solves its problem with scikit-learn."""
import json
import sys
import warnings

import numpy as np
import pandas as pd
from sklearn.datasets import load_svmlight_file
from sklearn.linear_model import Lasso

warnings.simplefilter("ignore")
path, target, *folders = sys.argv[1:]
if target:
    table = pd.read_csv(path, sep=None, engine="python")
    A, b = table.drop(columns=target).to_numpy(float), table[target].to_numpy(float)
else:
    A, b = load_svmlight_file(path)
    A = A.tocsc() if A.shape[1] > A.shape[0] else A.toarray()


def objective(lam, x, c):
    return 0.5 * np.sum((A @ x + c - b) ** 2) + lam * np.abs(x).sum()


def gap(lam, x, c):
    r = b - A @ x - c
    theta = (r - r.mean()) * min(1, lam / np.abs(A.T @ (r - r.mean())).max())
    return 1 - (theta @ b - 0.5 * theta @ theta) / objective(lam, x, c)


references = {}


def reference(lam, ours):
    key = float(f"{lam:.9g}")
    if key not in references:
        model = Lasso(lam / len(b), tol=1e-7, max_iter=10**6, precompute=A.shape[0] > A.shape[1])
        if A.shape[0] > 1000 and np.count_nonzero(ours) > 0.9 * len(b):
            # From zero this takes scikit-learn many minutes, so it is only asked to do better.
            model.set_params(warm_start=True, max_iter=1000).coef_ = ours.copy()
        model.fit(A, b)
        references[key] = objective(lam, model.coef_, model.intercept_)
    return references[key]


audits = []
for folder in folders:
    with open(f"{folder}/result.json") as file:
        result = json.load(file)
    point = result["lambda"], np.load(f"{folder}/x.npy"), result["intercept"]
    largest = np.abs(A.T @ (b - b.mean())).max()
    audits.append({"objective": objective(*point), "gap": gap(*point), "reference": reference(*point[:2]), "ratio": point[0] / largest})
print(json.dumps(audits))
