"""Random matrices. Each comes with the columns that a signal may be planted in."""
import numpy as np
import scipy.sparse as sp


def autoregressive(rng, rows, columns, rho):
    A = rng.standard_normal((columns, rows))
    for j in range(1, columns):
        A[j] = rho * A[j - 1] + np.sqrt(1 - rho**2) * A[j]
    return A.T, columns


def word_ranks(uniform, columns):
    return np.floor(20 * (columns / 20 + 1) ** uniform - 20).astype(int).clip(0, columns - 1)


def text(rng, rows, columns, words):
    ranks = word_ranks(rng.random((rows, words)), columns)
    A = sp.csr_matrix((np.ones(ranks.size), (np.repeat(np.arange(rows), words), ranks.ravel())), (rows, columns))
    A.data = np.log(rows / np.bincount(A.indices, minlength=columns)[A.indices])
    A = sp.diags(1 / np.sqrt(np.asarray(A.multiply(A).sum(axis=1)).ravel())) @ A
    order = rng.permutation(columns)
    return A.tocsc()[:, order], np.flatnonzero(order < columns // 50)


def scattered(rng, rows, columns, density):
    count = round(rows * columns * density)
    places = rng.integers(rows, size=count), rng.integers(columns, size=count)
    return sp.csc_matrix((rng.standard_normal(count), places), (rows, columns)), columns


def cosines(rng, rows, columns):
    A = np.cos(2 * np.pi * np.outer(np.arange(1, columns + 1), rng.random(rows)) / 20).T / np.sqrt(rows)
    return A, np.arange(0, columns, 40)


def with_noise(rng, b, share):
    error = rng.standard_normal(len(b))
    return b + share * np.linalg.norm(b) / np.linalg.norm(error) * error
