"""peer.py FILE [ALPHA]: what `proxfleet fit` does, in scikit-learn. Prints the coefficients."""
import json
import sys

import numpy as np
from sklearn.linear_model import Lasso, LassoCV

table = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
y, X = table[:, 0], table[:, 1:]
model = Lasso(float(sys.argv[2])) if len(sys.argv) > 2 else LassoCV()
print(json.dumps(list(model.fit(X, y).coef_)))
