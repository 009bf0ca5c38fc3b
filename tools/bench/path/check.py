"""check.py FOLDER OUT: the excess of proxfleet's answer in OUT, and the place of the λ that it chose."""
import json
import sys
import warnings

import numpy as np
from path.reference import Reference

warnings.simplefilter("ignore")
reference, out = Reference(sys.argv[1]), sys.argv[2]
table = np.genfromtxt(f"{out}/path.csv", delimiter=",", names=True)
if not np.allclose(table["lambda"], reference.lambdas, rtol=1e-9, atol=0):
    sys.exit("proxfleet's path has other values of λ.")
errors = table["cv_error"]
print(json.dumps({"excess": reference.excess((np.load(f"{out}/x.npy"), errors)), "chosen": int(errors.argmin())}))
