"""peers.py FOLDER PEER BOUND: the peer's seconds to within 1e-6 of the optimum, or null if it gives up."""
import json
import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
import time
import warnings

import numpy as np
import scipy.sparse as sp
from instances import load, objective
from sklearn.linear_model import Lasso, LassoLars

PATIENCE = 60
warnings.simplefilter("ignore")
folder, peer, bound = sys.argv[1], sys.argv[2], float(sys.argv[3])
A, b, lam = load(folder)
alpha = lam / len(b)


def timed(model):
    started = time.perf_counter()
    model.fit(A, b)
    return time.perf_counter() - started, model.coef_


def in_child(work):
    """Runs `work` where it can be stopped once it has taken too long."""
    receiver, sender = multiprocessing.Pipe(False)
    child = multiprocessing.get_context("fork").Process(target=lambda: sender.send(work()))
    child.start()
    outcome = receiver.recv() if receiver.poll(PATIENCE) else None
    child.kill()
    child.join()
    return outcome


def descent(tol):
    gram = not sp.issparse(A) and A.shape[0] > A.shape[1]
    model = Lasso(alpha, fit_intercept=False, tol=tol, max_iter=10**7, precompute=gram, copy_X=False)
    return in_child(lambda: timed(model))


def lars(_):
    return in_child(lambda: timed(LassoLars(alpha, fit_intercept=False, max_iter=10**5, fit_path=False)))


def glmnet(tol):
    script = os.path.join(os.path.dirname(__file__), "glmnet.R")
    parameters = [scratch, *A.shape, A.nnz if sp.issparse(A) else 0, repr(alpha), tol]
    try:
        done = subprocess.run(["Rscript", script, *map(str, parameters)], capture_output=True, timeout=PATIENCE, check=True)
    except subprocess.TimeoutExpired:
        return None
    return float(done.stdout), np.fromfile(f"{scratch}/x")


def walk(run, tolerances):
    for tol in tolerances:
        outcome = run(tol)
        if outcome is None:
            return None
        seconds, x = outcome
        if objective(A, b, lam, np.ravel(x)) <= (1 + 1e-6) * bound:
            again = [run(tol) for _ in range(2 if seconds < 10 else 0)]
            return min([seconds] + [other[0] for other in again if other])
    return None


with tempfile.TemporaryDirectory() as scratch:
    if peer == "glmnet":
        if not shutil.which("Rscript"):
            sys.exit("glmnet needs R (Debian: r-cran-glmnet).")
        arrays = {"values": A.data, "rows": A.indices, "pointers": A.indptr} if sp.issparse(A) else {"values": A.T}
        for name, array in {**arrays, "b": b}.items():
            array.tofile(f"{scratch}/{name}")
        seconds = walk(glmnet, [10.0**-k for k in range(5, 17)])
    elif peer == "lars":
        seconds = None if sp.issparse(A) else walk(lars, [None])
    else:
        seconds = walk(descent, [10.0**-k for k in range(2, 13)])
print(json.dumps(seconds))
