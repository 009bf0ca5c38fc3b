"""The path of a cross-validation job, and the judgement of a solver's answer to it."""
import json
import os
from functools import cache

import numpy as np
from lasso.problem import ACCURACY, Problem
from sklearn.linear_model import Lasso

# A fit within ε of the optimum can be √ε from it, and so can its error on held-out rows.
CURVE_ACCURACY = ACCURACY**0.5


def exact(problem, x):
    """Polishes x on the columns that matter, until its duality gap over all of them is negligible."""
    A, x = problem.A, x.copy()
    while problem.bound(x) < (1 - ACCURACY / 100) * problem.objective(x):
        scores = np.abs(A.T @ problem.residual(x))
        kept = np.union1d(np.flatnonzero(x), np.argsort(-scores)[: 200 + 2 * np.count_nonzero(x)])
        model = Lasso(problem.lam / len(A), fit_intercept=False, precompute=True, tol=1e-12, max_iter=300, warm_start=True)
        model.coef_ = x[kept]
        x[kept] = model.fit(A[:, kept], problem.b).coef_
    return x


class Reference:
    def __init__(self, folder):
        with open(f"{folder}/job.json") as file:
            job = json.load(file)
        self.folder, self.problem = folder, Problem(np.load(job["matrix"]), np.load(job["target"]))
        self.lambdas = self.problem.largest_lambda() * np.geomspace(1, job["minRatio"], job["pathLength"])
        self.folds = np.load(f"{folder}/folds.npy").astype(int).ravel()
        self.splits = [(self.folds != fold, self.folds == fold) for fold in range(job["folds"])]
        # The places on the path where the cross-validation's errors are checked.
        self.checked = np.linspace(0, len(self.lambdas) - 1, 10).astype(int)

    def held_out_errors(self, training, held):
        A, b = self.problem.A, self.problem.b
        fold, x = Problem(np.asfortranarray(A[training]), b[training]), np.zeros(A.shape[1])
        for lam in self.lambdas[self.checked]:
            fold.lam = lam * training.mean()
            x = exact(fold, x)
            yield np.mean((A @ x - b)[held] ** 2)

    @cache
    def errors(self):
        path = f"{self.folder}/path-errors.npy"
        if not os.path.exists(path):
            np.save(path, np.mean([list(self.held_out_errors(*split)) for split in self.splits], axis=0))
        return np.load(path)

    def fit_excess(self, index, x):
        """How far x is above the optimum at a place on the path, in units of the accuracy."""
        self.problem.lam = self.lambdas[index]
        path = f"{self.folder}/path-bound-{index}.npy"
        if not os.path.exists(path):
            np.save(path, self.problem.bound(exact(self.problem, x)))
        return (self.problem.objective(x) / np.load(path) - 1) / ACCURACY

    def excess(self, answer):
        """At most 1 if the chosen fit and the curve of errors are both accurate."""
        x, errors = answer
        curve = np.abs(errors[self.checked] / self.errors() - 1).max() / CURVE_ACCURACY
        return max(curve, self.fit_excess(errors.argmin(), x))
