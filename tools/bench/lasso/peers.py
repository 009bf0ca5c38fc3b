"""peers.py FOLDER PEER BOUND PATIENCE: the peer's walk to within 1e-6 of the optimum, which is at
least BOUND. A run is stopped after PATIENCE seconds."""
import importlib
import json
import sys
import warnings
from functools import partial

import numpy as np
import scipy.sparse as sp
from lasso.glmnet import Glmnet
from lasso.problem import ACCURACY, Problem
from lasso.walk import CORES, decades, stoppable, walk

warnings.simplefilter("ignore")
problem, peer = Problem.load(sys.argv[1]), sys.argv[2]
bound, patience = map(float, sys.argv[3:5])
A, b = problem.A, problem.b
settings = {"alpha": problem.lam / len(b), "fit_intercept": bool(problem.intercept)}


def estimator(model_of):
    """The ways to run a model: for dense data on all BLAS threads, and on one."""
    from sklearn.preprocessing import StandardScaler
    from threadpoolctl import threadpool_limits

    def fit(tol):
        if not problem.standardize:
            return model_of(tol).fit(A, b).coef_
        scaler = StandardScaler(with_mean=False)
        return model_of(tol).fit(scaler.fit_transform(A), b).coef_ / scaler.scale_

    def run(threads, tol):
        with threadpool_limits(threads):
            return stoppable(lambda: fit(tol), patience)

    # What a first call imports or compiles is not the peer's time.
    model_of(0.1).fit(sp.eye(3, format="csc") if sp.issparse(A) else np.eye(3, order="F"), 100 * problem.lam * np.arange(3))
    return [partial(run, threads) for threads in ([1] if sp.issparse(A) else sorted({1, CORES}, reverse=True))]


def descent():
    from sklearn.linear_model import Lasso

    gram = not sp.issparse(A) and A.shape[0] > A.shape[1]
    runs = estimator(lambda tol: Lasso(tol=tol, max_iter=10**7, precompute=gram, copy_X=False, **settings))
    return runs, decades(1, 12)


def lars():
    from sklearn.linear_model import LassoLars

    return estimator(lambda _: LassoLars(max_iter=10**5, fit_path=False, **settings)), [None]


def glmnet():
    alphas = np.geomspace(problem.largest_lambda(), problem.lam, 10) / len(b)
    return [partial(Glmnet(problem, patience).run, alphas=alphas)], decades(4, 16)


def working_sets():
    """skglm and celer have the same estimator."""
    model = importlib.import_module(peer).Lasso
    return estimator(lambda tol: model(tol=tol, max_iter=1000, **settings)), decades(1, 14)


def excess(x):
    return (problem.objective(np.ravel(x)) / bound - 1) / ACCURACY


PEERS = {"descent": descent, "lars": lars, "glmnet": glmnet, "skglm": working_sets, "celer": working_sets}
print(json.dumps(walk(*PEERS[peer](), excess, patience)))
