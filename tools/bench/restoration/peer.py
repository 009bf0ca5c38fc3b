"""Damages a picture, and restores it with scikit-image at the weight of least error.

Arguments: picture, blur deviation, noise deviation, share of impulses, folder. It writes damaged.png
and clean.npy there, and prints the damaged and the best PSNR, and the seconds of one restoration.
"""
import json
import sys
import time

import numpy as np
from scipy import ndimage
from skimage import data, io, restoration

picture, blur, noise, impulses, folder = sys.argv[1], *map(float, sys.argv[2:5]), sys.argv[5]
clean = getattr(data, picture)().astype(float)
colour = clean.ndim == 3
random = np.random.default_rng(1)

# Wiener deconvolution assumes a periodic blur, so that is the one that it gets.
damaged = ndimage.gaussian_filter(clean, [blur, blur, 0][: clean.ndim], mode="wrap")
damaged += noise * random.standard_normal(clean.shape)
struck = random.random(clean.shape) < impulses
damaged[struck] = 255 * random.integers(0, 2, struck.sum())
damaged = damaged.round().clip(0, 255)
io.imsave(f"{folder}/damaged.png", damaged.astype("u1"), check_contrast=False)
np.save(f"{folder}/clean.npy", clean)

bell = np.exp(-0.5 * (np.arange(-int(4 * blur + 0.5), int(4 * blur + 0.5) + 1) / (blur or 1)) ** 2)
kernel = np.outer(bell, bell) / bell.sum() ** 2


def by_channel(restore, image):
    return np.dstack([restore(image[..., c]) for c in range(3)]) if colour else restore(image)


def median(size):
    return by_channel(lambda plane: ndimage.median_filter(plane, size, mode="wrap"), damaged)


def wiener(image, weight):
    return by_channel(lambda plane: restoration.wiener(plane, kernel, weight, clip=False), image)


def chambolle(weight):
    return by_channel(lambda plane: restoration.denoise_tv_chambolle(plane, weight), damaged)


def psnr(image):
    return 10 * np.log10(255**2 / np.mean((image - clean) ** 2))


balances = 10 ** np.arange(-5.5, 1.6, 0.25)
if impulses and blur:
    name, restore = "median, `wiener`", lambda size, weight: wiener(median(size), weight)
    filtered = {size: median(size) for size in (3, 5, 7)}
    scores = {(s, w): psnr(wiener(filtered[s], w)) for s in filtered for w in balances[8:]}
else:
    if impulses:
        name, restore, choices = "median", median, (3, 5, 7)
    elif blur:
        name, restore, choices = "`wiener`", lambda weight: wiener(damaged, weight), balances
    else:
        name, restore = "`denoise_tv_chambolle`", chambolle
        choices = noise * 2 ** np.arange(-2, 1.1, 0.25)
    scores = {(choice,): psnr(restore(choice)) for choice in choices}

best = max(scores, key=scores.get)
started = time.perf_counter()
restore(*best)
seconds = time.perf_counter() - started
print(json.dumps(dict(name=name, damaged=psnr(damaged), best=scores[best], seconds=seconds)))
