"""peer.py MATRIX VECTOR REPEATS THREADS: as ours.js, for OpenBLAS's dgemv."""
import json
import sys
import timeit

import numpy as np
from scipy.linalg.blas import dgemv
from threadpoolctl import threadpool_info, threadpool_limits

if not any(library["internal_api"] == "openblas" for library in threadpool_info()):
    sys.exit("SciPy does not use OpenBLAS (Debian: libopenblas0-pthread).")
A, r = np.asfortranarray(np.load(sys.argv[1])), np.load(sys.argv[2])
with threadpool_limits(int(sys.argv[4])):
    seconds = min(timeit.repeat(lambda: dgemv(1, A, r, trans=1), number=1, repeat=int(sys.argv[3])))
print(json.dumps({"seconds": seconds, "square": np.sum(dgemv(1, A, r, trans=1) ** 2)}))
