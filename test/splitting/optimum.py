"""Reads a JSON list of composite and multi-block jobs, and prints their optima, found by cvxopt."""
import json
import sys
from itertools import product

import numpy as np
from cvxopt import matrix, solvers


def dense(operator, size):
    if operator is None:
        return np.eye(size)
    if isinstance(operator, list):
        return np.array(operator, float)
    shape = operator["shape"]
    basis = np.eye(size).reshape(*shape, size)
    axes = [np.diff(basis, axis=k, append=basis.take([-1], k)) for k in range(len(shape))]
    return np.stack(axes, len(shape)).reshape(-1, size)


class Cone:
    """A cone programme. An affine map is an array whose column 0 is its constant."""

    def __init__(self, size):
        self.width = 1 + size
        self.squares, self.costs, self.positive, self.cones, self.zero = [], [], [], [], []

    def fresh(self, count):
        self.width += count
        return np.eye(self.width)[-count:]

    def wide(self, *maps):
        padded = [np.pad(m, ((0, 0), (0, self.width - m.shape[1]))) for m in maps]
        return np.vstack(padded or [np.zeros((0, self.width))])

    def constant(self, value, rows=1):
        return self.wide(np.broadcast_to(value, rows).astype(float)[:, None])

    def magnitudes(self, z):
        t = self.fresh(len(z))
        self.positive += [t - self.wide(z), t + self.wide(z)]
        return t

    def norm(self, z):
        t = self.fresh(1)
        self.cones.append(self.wide(t, z))
        return t

    def add_squares(self, z):
        # As a variable of its own, so that no large constant hides the objective's digits.
        misfit = self.fresh(len(z))
        self.zero.append(self.wide(z) - misfit)
        self.squares.append(misfit)

    def add_function(self, f, z):
        kind, weight = f["type"], np.array(f.get("weight", 1))
        if kind == "squared-l2":
            self.add_squares(np.sqrt(weight) * z)
        elif kind == "l1":
            self.costs.append(weight.reshape(-1, 1) * self.magnitudes(z))
        elif kind == "total-variation":
            self.costs.append(weight * self.magnitudes(np.diff(z, axis=0)))
        elif kind == "huber":
            inner = self.fresh(len(z))
            self.squares.append(np.sqrt(weight) * inner)
            self.costs.append(weight * f["delta"] * self.magnitudes(self.wide(z) - inner))
        elif kind == "group":
            self.costs += [weight * np.sqrt(len(g)) * self.norm(z[g]) for g in f["groups"]]
        else:
            runs = np.split(z, len(z) // f.get("components", len(z)))
            self.costs += [weight * self.norm(run) for run in runs]

    def add_set(self, s, z):
        kind, z = s["type"], self.wide(z)
        if "center" in s:
            z = z - self.constant(s["center"], len(z))
        if kind == "box":
            for key, sign in (("lower", 1), ("upper", -1)):
                if key in s:
                    self.positive.append(sign * (z - self.constant(s[key], len(z))))
        elif kind == "ball":
            self.cones.append(self.wide(self.constant(s["radius"]), z))
        elif kind == "l1-ball":
            total = self.magnitudes(z).sum(0, keepdims=True)
            self.positive.append(self.constant(s["radius"]) - total)
        elif kind == "halfspace":
            self.positive.append(self.constant(s["offset"]) - np.array([s["normal"]]) @ z)
        elif kind == "simplex":
            self.positive.append(z)
            self.zero.append(z.sum(0, keepdims=True) - self.constant(s["total"]))
        else:
            self.zero.append(z - self.constant(s["value"], len(z)))

    def add(self, term, x):
        z = self.wide(dense(term.get("operator"), len(x)) @ x)
        z = z - self.constant(term.get("target", 0), len(z))
        if "function" in term:
            self.add_function(term["function"], z)
        if "set" in term:
            self.add_set(term["set"], z)

    def solve(self):
        squares, cost = self.wide(*self.squares), self.wide(*self.costs).sum(0)
        P = squares.T @ squares
        G, A = self.wide(*self.positive, *self.cones), self.wide(*self.zero)
        dims = {"l": sum(map(len, self.positive)), "q": list(map(len, self.cones)), "s": []}
        data = [matrix(m) for m in (P[1:, 1:], cost[1:], -G[:, 1:], G[:, 0])]
        A /= np.linalg.norm(A[:, 1:], axis=1, keepdims=True)
        data += [dims, matrix(A[:, 1:]), matrix(-A[:, 0])]
        for tolerance, factoring in product((1e-9, 1e-8, 1e-7), (None, "ldl")):
            options = dict(show_progress=False, abstol=0, reltol=tolerance, feastol=10 * tolerance)
            try:
                found = solvers.coneqp(*data, kktsolver=factoring, options=options)
            except (ValueError, ArithmeticError):
                continue
            if found["status"] == "optimal":
                return found["primal objective"]
        raise RuntimeError("cvxopt found no optimum")


def optimum(job):
    if job["kind"] == "composite":
        cone = Cone(job["size"])
        x = np.eye(cone.width)[1:]
        for term in job["terms"]:
            cone.add(term, x)
        return cone.solve()
    A = np.hstack([block["matrix"] for block in job["blocks"]])
    cone = Cone(A.shape[1])
    x = np.eye(cone.width)[1:]
    cone.add({"operator": A.tolist(), "set": {"type": "point", "value": job["target"]}}, x)
    ends = np.cumsum([len(block["matrix"][0]) for block in job["blocks"]])
    for block, part in zip(job["blocks"], np.split(x, ends[:-1])):
        cone.add({key: block[key] for key in block.keys() - {"set"}}, part)
        if "set" in block:
            cone.add({"set": block["set"]}, part)
    return cone.solve()


print(json.dumps([optimum(job) for job in json.load(sys.stdin)]))
