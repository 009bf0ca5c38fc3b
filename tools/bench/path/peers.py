"""peers.py FOLDER PEER CHOSEN PATIENCE: the peer's walk to an accurate cross-validation, with the
folds on all cores. CHOSEN is the place of the best λ."""
import json
import os
import sys
import warnings

import numpy as np
from lasso.glmnet import Glmnet
from lasso.walk import CORES, decades, stoppable, walk
from path.reference import Reference
from sklearn.linear_model import Lasso, LassoCV
from threadpoolctl import threadpool_limits

warnings.simplefilter("ignore")
reference, peer = Reference(sys.argv[1]), sys.argv[2]
chosen, patience = int(sys.argv[3]), float(sys.argv[4])
A, b = reference.problem.A, reference.problem.b
alphas = reference.lambdas / len(b)


def lasso_cv():
    settings = {"fit_intercept": False, "max_iter": 10**7, "copy_X": False}
    splits = [tuple(map(np.flatnonzero, split)) for split in reference.splits]

    def fit(tol):
        model = LassoCV(alphas=alphas, cv=splits, tol=tol, n_jobs=CORES, **settings)
        with threadpool_limits(1):
            model.fit(A, b)
        return model.coef_, model.mse_path_.mean(axis=1)

    def last_fit(tol):
        return stoppable(lambda: Lasso(alphas[chosen], tol=tol, **settings).fit(A, b).coef_, patience)

    return lambda tol: stoppable(lambda: fit(tol), patience), last_fit, decades(2, 12)


def cv_glmnet():
    r = Glmnet(reference.problem, patience)
    return lambda tol: r.run(tol, alphas, reference.folds), lambda tol: r.run(tol, alphas[: chosen + 1]), decades(6, 16)


run, last_fit, tolerances = {"LassoCV": lasso_cv, "cv.glmnet": cv_glmnet}[peer]()
# Accuracy does not vary between runs, so a later walk starts where the first one ended.
ended = f"{reference.folder}/{peer}-tolerance.npy"
if os.path.exists(ended):
    tolerances = [tol for tol in tolerances if tol <= np.load(ended)]
else:
    # The fit to all rows costs a fraction of the whole, and rules out tolerances that are too loose.
    while len(tolerances) > 1 and (fit := last_fit(tolerances[0])) and reference.fit_excess(chosen, fit[1]) > 1:
        tolerances.pop(0)
outcome = walk([run], tolerances, reference.excess, patience)
np.save(ended, outcome.get("tolerance", tolerances[0]))
print(json.dumps(outcome))
