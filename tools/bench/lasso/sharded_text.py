"""A text instance of any size, written a shard of columns at a time. Words are as frequent as in
designs.text, but a row holds each independently, so that a column can be drawn by itself."""
import os
import shutil
import sys
import zipfile
from contextlib import contextmanager

import numpy as np
import scipy.sparse as sp
from lasso.designs import with_noise

SHARD_ENTRIES = 20_000_000
COMMONEST = 20_000


def word_counts(rng, rows, columns, entries):
    """The rows that hold each word, by rank."""
    share = np.log1p(1 / (np.arange(columns) + 20)) / np.log(columns / 20 + 1)
    draws = entries / rows
    for _ in range(3):
        draws *= entries / (rows * -np.expm1(-draws * share).sum())
    return rng.binomial(rows, -np.expm1(-draws * share))


def draw_rows(rng, rows, counts):
    """Distinct rising rows for each column. Partial sums of exponentials are sorted uniforms."""
    counts = counts[counts > 0]
    ends = np.cumsum(counts)
    sums = np.cumsum(rng.standard_exponential(ends[-1]))
    before = np.append(0, sums[ends[:-1] - 1])
    totals = sums[ends - 1] - before + rng.standard_exponential(len(counts))
    sums -= np.repeat(before, counts)
    sums *= np.repeat((rows - counts + 0.999) / totals, counts)
    places = np.arange(ends[-1], dtype=np.int32) - np.repeat((ends - counts).astype(np.int32), counts)
    return sums.astype(np.int32) + places


@contextmanager
def member(archive, name, dtype, length):
    with archive.open(f"{name}.npy", "w", force_zip64=True) as file:
        np.lib.format.write_array_header_1_0(file, {"descr": dtype, "fortran_order": False, "shape": (length,)})
        yield file


def write(folder, seed, recipe):
    rows, columns = recipe["rows"], recipe["columns"]
    needed = 17 * recipe["entries"]
    if shutil.disk_usage(folder).free < needed:
        sys.exit(f"The instance needs {needed / 1e9:.1f} GB of disk in {folder}.")
    rng = np.random.default_rng(seed)
    # Drawn first, so that every size has the same signal.
    planted = np.zeros(columns)
    planted[rng.choice(COMMONEST, recipe["planted"], replace=False)] = rng.standard_normal(recipe["planted"])
    order = rng.permutation(columns)
    counts, planted = word_counts(rng, rows, columns, recipe["entries"])[order], planted[order]
    weights = np.log(rows / np.maximum(counts, 1))
    pointers = np.append(0, np.cumsum(counts)).astype(np.int32)
    entries = int(pointers[-1])
    cuts = np.append(np.unique(np.searchsorted(pointers, np.arange(0, entries, SHARD_ENTRIES))), columns)
    shards = [slice(*ends) for ends in zip(cuts, cuts[1:]) if pointers[ends[0]] < pointers[ends[1]]]

    def matrix(shard, values, indices):
        own = pointers[shard.start : shard.stop + 1] - pointers[shard.start]
        return sp.csc_matrix((values, indices, own), (rows, len(own) - 1))

    path, spool = f"{folder}/A.npz", f"{folder}/indices.part"
    np.savez(path, format=b"csc", shape=[rows, columns], indptr=pointers)
    with zipfile.ZipFile(path, "a") as archive, open(spool, "w+b") as kept:
        squares, b = np.zeros(rows), np.zeros(rows)
        with member(archive, "indices", "<i4", entries) as file:
            for shard in shards:
                indices = draw_rows(rng, rows, counts[shard])
                file.write(indices.data.cast("B"))
                kept.write(indices)
                pattern = matrix(shard, np.ones(len(indices)), indices)
                squares += pattern @ weights[shard] ** 2
                signal = np.flatnonzero(planted[shard])
                b += pattern[:, signal] @ (weights[shard] * planted[shard])[signal]
        scales = 1 / np.sqrt(np.where(squares > 0, squares, 1))
        b, largest = with_noise(rng, scales * b, 1 / 3), 0
        kept.seek(0)
        with member(archive, "data", "<f8", entries) as file:
            for shard in shards:
                indices = np.frombuffer(kept.read(4 * int(counts[shard].sum())), np.int32)
                values = scales.take(indices) * np.repeat(weights[shard], counts[shard])
                file.write(values.data.cast("B"))
                largest = max(largest, np.abs(matrix(shard, values, indices).T @ b).max())
    os.remove(spool)
    np.save(f"{folder}/b.npy", b)
    facts = {"bytes": 12 * entries + pointers.nbytes, "matrix": "A.npz", "shape": [rows, columns], "entries": entries}
    return {"lambda": recipe["ratio"] * largest}, facts
