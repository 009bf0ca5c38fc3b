"""peer.py CASE PATH: the peer's seconds to read the file, and the rows and target sum that it found."""
import json
import sys
import time

import pandas
from sklearn.datasets import load_svmlight_file

case, path = sys.argv[1:3]
started = time.perf_counter()
data = load_svmlight_file(path) if case == "libsvm" else pandas.read_csv(path)
seconds = time.perf_counter() - started
target = data[1] if case == "libsvm" else data["y"]
print(json.dumps({"seconds": seconds, "rows": len(target), "sum": float(target.sum())}))
