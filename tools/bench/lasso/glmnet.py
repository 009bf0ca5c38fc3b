"""Runs glmnet in one R process, which holds the problem between runs."""
import os
import select
import shutil
import signal
import subprocess
import sys
import tempfile

import numpy as np
import scipy.sparse as sp
from lasso.walk import CORES

SCRIPT = os.path.join(os.path.dirname(__file__), "glmnet.R")


class Glmnet:
    def __init__(self, problem, patience):
        if not shutil.which("Rscript"):
            sys.exit("glmnet needs R (Debian: r-cran-glmnet).")
        self.scratch, self.patience, self.r = tempfile.TemporaryDirectory(), patience, None
        A = problem.A.tocsc() if sp.issparse(problem.A) else problem.A
        self.facts = [*A.shape, CORES, *(int(bool(it)) for it in [problem.intercept, problem.standardize])]
        if sp.issparse(A):
            self.put(values=A.data, rows=A.indices, pointers=A.indptr, b=problem.b)
        else:
            self.put(values=np.ascontiguousarray(A.T), b=problem.b)

    def put(self, **arrays):
        for name, array in arrays.items():
            array.tofile(f"{self.scratch.name}/{name}")

    def get(self, name):
        return np.fromfile(f"{self.scratch.name}/{name}")

    def hear(self):
        return self.r.stdout.readline() or sys.exit("R failed; it needs Debian's r-cran-glmnet and r-cran-domc.")

    def start(self):
        command = ["Rscript", SCRIPT, self.scratch.name, *map(str, self.facts)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        self.r = subprocess.Popen(command, start_new_session=True, **pipes)
        self.hear()

    def run(self, threshold, alphas, folds=()):
        """The seconds and the path's last point; with each row's fold, those of cv.glmnet and the
        point that it chose, with the errors. None if it was stopped."""
        if not self.r:
            self.start()
        self.put(alphas=alphas, folds=np.array(folds, np.int32))
        self.r.stdin.write(f"{threshold}\n".encode())
        self.hear()
        if not select.select([self.r.stdout], [], [], self.patience)[0]:
            os.killpg(self.r.pid, signal.SIGKILL)
            self.r = None
            return None
        seconds = float(self.hear())
        return seconds, (self.get("x"), self.get("errors")) if len(folds) else self.get("x")
