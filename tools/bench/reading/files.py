"""files.py CASE FOLDER: makes the case's file of about 200 MB unless it is there. Prints its path."""
import json
import os
import sys

import numpy as np

BYTES = 200_000_000
rng = np.random.default_rng(1)


def libsvm():
    """Word counts weighted as in the text instance, over a million shuffled columns."""
    order = rng.permutation(1_000_000) + 1
    while True:
        words = np.unique(order[(20 * 50001 ** rng.random(450) - 20).astype(int).clip(0, len(order) - 1)])
        yield f"{rng.choice([-1, 1])} " + " ".join(f"{j}:{v:.6g}" for j, v in zip(words, rng.random(len(words))))


def numeric(form):
    yield ",".join(["y"] + [f"x{j}" for j in range(99)])
    while True:
        yield ",".join(form % value for value in rng.standard_normal(100).tolist())


def mixed():
    yield "y,region,count,share,member,plan,score,rooms"
    while True:
        for u in rng.random((1000, 8)).tolist():
            region, plan = ["north", "south", "east"][int(3 * u[1])], ['"pay monthly"', "free"][u[5] < 0.5]
            yield f"{u[0]:.4f},{region},{1000 * u[2]:.0f},{u[3]:.2f},{u[4] < 0.5},{plan},{u[6]:.5f},{9 * u[7]:.0f}"


case, folder = sys.argv[1:3]
path = f"{folder}/{case}"
if not os.path.exists(path):
    lines = {"libsvm": libsvm(), "csv-short": numeric("%.4f"), "csv-exact": numeric("%r"), "csv-text": mixed()}
    with open(path + ".part", "w") as file:
        size = 0
        while size < BYTES:
            size += file.write(next(lines[case]) + "\n")
    os.rename(path + ".part", path)
print(json.dumps(path))
