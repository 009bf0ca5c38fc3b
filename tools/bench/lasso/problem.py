"""An instance's lasso, and the judgement of a point, which shares no code with any solver."""
import json

import numpy as np
import scipy.sparse as sp

ACCURACY = 1e-6


def deviations(A):
    """Each column's standard deviation, or 1 where it is constant."""
    squares = A.multiply(A) if sp.issparse(A) else A * A
    variances = np.ravel(squares.mean(axis=0)) - np.ravel(A.mean(axis=0)) ** 2
    return np.sqrt(np.where(variances > 0, variances, 1))


class Problem:
    """½‖Ax + c − b‖² + λ·Σ weight·|x|, at the best c if there is an intercept."""

    def __init__(self, A, b, lam=None, intercept=False, standardize=False):
        self.A, self.b, self.lam = A.astype(float, copy=False), b, lam
        self.intercept, self.standardize = intercept, standardize
        self.weights = deviations(self.A) if standardize else 1

    @staticmethod
    def load(folder):
        with open(f"{folder}/job.json") as file:
            job = json.load(file)
        path = f"{folder}/{job['matrix']}"
        A = sp.load_npz(path) if path.endswith("z") else np.load(path)
        return Problem(A, np.load(f"{folder}/b.npy"), job["lambda"], job.get("intercept"), job.get("standardize"))

    def residual(self, x):
        support = np.flatnonzero(x)
        r = self.b - (self.A[:, support] @ x[support] if sp.isspmatrix_csc(self.A) else self.A @ x)
        return r - r.mean() if self.intercept else r

    def correlation(self, r):
        return np.abs(self.A.T @ r / self.weights).max()

    def largest_lambda(self):
        return self.correlation(self.residual(np.zeros(self.A.shape[1])))

    def objective(self, x):
        return 0.5 * np.sum(self.residual(x) ** 2) + self.lam * np.abs(self.weights * x).sum()

    def bound(self, x):
        """The dual objective at the residual, scaled to be feasible."""
        r = self.residual(x)
        theta = r * min(1, self.lam / self.correlation(r))
        return theta @ self.b - 0.5 * theta @ theta
