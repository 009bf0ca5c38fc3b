"""Saves scikit-image's photograph as an array."""
import sys

import numpy as np
from skimage import data

np.save(sys.argv[1], data.camera())
print("{}")
