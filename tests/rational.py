"""DEA in exact fractions, by the textbook's tableau and Bland's rule. Slow, and shares no code."""

from fractions import Fraction

import numpy as np


def pivot(tableau, basis, row, enter):
    tableau[row] /= tableau[row, enter]
    for i in np.flatnonzero(tableau[:, enter]):
        if i != row:
            tableau[i] -= tableau[i, enter] * tableau[row]
    basis[row] = enter


def climb(tableau, basis, aim, columns):
    """Pivot until line `aim` of the tableau shows no gain; False if the gain has no end."""
    while gains := [j for j in range(columns) if tableau[aim, j] < 0]:
        rows = [i for i in range(len(basis)) if tableau[i, gains[0]] > 0]
        if not rows:
            return False
        row = min(rows, key=lambda i: (tableau[i, -1] / tableau[i, gains[0]], basis[i]))
        pivot(tableau, basis, row, gains[0])
    return True


def maximum(c, A, b):
    """The largest `c @ v` with `A @ v <= b` and `v >= 0`; None if there is no such `v`."""
    m, n = A.shape
    lines = np.column_stack([A, np.eye(m), -np.ones(m), b])
    aims = [[*-c, *[0] * (m + 2)], [*[0] * (n + m), 1, 0]]
    tableau, basis = np.frompyfunc(Fraction, 1, 1)(np.vstack([lines, aims])), list(range(n, n + m))
    if min(b) < 0:
        pivot(tableau, basis, np.argmin(b), n + m)
        climb(tableau, basis, -1, n + m + 1)
        if tableau[-1, -1]:
            return None
        if n + m in basis:
            row = basis.index(n + m)
            pivot(tableau, basis, row, np.flatnonzero(tableau[row])[0])
    return tableau[-2, -1] if climb(tableau, basis, -2, n + m) else np.inf


def limits(A, b, returns, total):
    """The constraints, with those on the sum of the weights that `total` flags."""
    for sign in {"variable": [1, -1], "decreasing": [1], "increasing": [-1]}.get(returns, []):
        A, b = np.vstack([A, sign * total]), np.r_[b, sign]
    return A, b


def farrell(X, Y, x, y, orientation, returns):
    """The score of the plan (x, y); NaN if its ray misses the technology."""
    outward, total = orientation == "output", np.r_[0, np.ones(len(X))]
    A = np.vstack([np.c_[-x * (not outward), X.T], np.c_[y * outward, -Y.T]])
    b = np.r_[x * outward, -y * (not outward)]
    best = maximum((1 - total) * (1 if outward else -1), *limits(A, b, returns, total))
    if best is None or (outward and not best):
        return np.nan
    return float(1 / best if outward else -best)


def directional(X, Y, Z, x, y, z, returns):
    """1 / (1 + beta), with a weight for each plan and another for its idle inputs."""
    A = np.vstack(
        [np.c_[0 * x, X.T, X.T], np.c_[y, -Y.T, 0 * Y.T], np.c_[z, Z.T, 0 * Z.T]]
        + [-np.c_[z, Z.T, 0 * Z.T]]
    )
    total = np.r_[0, np.ones(2 * len(X))]
    best = maximum(1 - total, *limits(A, np.r_[x, 0 * y, 2 * z, -2 * z], returns, total))
    return float(1 / best) if best else np.nan


def wild(rng, rows, columns):
    """Values that span up to twelve orders of magnitude, in one of three ways."""
    shape, kind = (rows, columns), rng.integers(3)
    if kind == 0:
        return 10 ** rng.uniform(0, rng.choice([6, 9, 12]), shape)
    if kind == 1:  # giants and dwarfs
        return 10 ** rng.uniform(0, 11, (rows, 1)) * rng.uniform(1, 10, shape)
    millions = rng.integers(10**6, 10**7, shape)
    return np.where(rng.random(shape) < 0.25, rng.choice([1e-3, 1e-5]), millions)
