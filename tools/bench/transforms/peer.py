"""Times one of scipy.fft's orthonormal transforms on a .npy file, and compares ours with it."""
import json
import sys
import timeit

import numpy as np
import scipy
import scipy.fft

name, axes, given, ours, repeats = sys.argv[1:]
x = np.load(given)
axes = json.loads(axes)


def transform():
    return getattr(scipy.fft, name)(x, axes=axes, norm="ortho", workers=1)


expected = transform()
error = np.linalg.norm(np.load(ours) - expected) / np.linalg.norm(expected)
seconds = min(timeit.repeat(transform, number=1, repeat=int(repeats)))
print(json.dumps({"version": scipy.__version__, "seconds": seconds, "error": error}))
