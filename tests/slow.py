"""Literal, slow twins of the kernels and detectors. Nothing here imports the package."""

import math
from itertools import product

import numpy as np
from scipy.optimize import linprog
from scipy.stats import hypergeom


def peers_of(point, X):
    return np.all(point >= X, axis=1)


def fdh(X, y, points):
    return np.array([max(y[peers_of(point, X)], default=np.nan) for point in points])


def quantile(X, y, points, alpha):
    outputs = [sorted(y[peers_of(point, X)]) for point in points]
    return np.array([v[min(len(v), int(alpha * len(v)) + 1) - 1] if v else np.nan for v in outputs])


def dea(X, y, points, variable):
    mix = {"A_eq": np.ones((1, len(y))), "b_eq": [1]} if variable else {}
    solutions = [linprog(-y, A_ub=X.T, b_ub=point, **mix) for point in points]
    return np.array([-s.fun if s.success else np.nan for s in solutions])


def radial_quantile(X, Y, x, y, orientation, alpha):
    """Farrell's score of one plan against the `alpha` quantile of its peers; 1 gives FDH."""
    if orientation == "output" and not y.any():
        return 0.0
    if orientation == "output":
        factors = [min(made[y > 0] / y[y > 0]) for made in Y[peers_of(x, X)]]
    else:
        factors = [min(x[used > 0] / used[used > 0]) for used in X[peers_of(-y, -Y)]]
    best = sorted(factors)[min(len(factors) - 1, int(alpha * len(factors)))] if factors else 0
    return 1 / best if best else np.nan


def radial_dea(X, Y, x, y, orientation, returns):
    """Farrell's score of one plan, from one programme in the factor and the weights."""
    outward = orientation == "output"
    if outward and not y.any():
        return 0.0
    A = np.vstack([np.c_[-x * (not outward), X.T], np.c_[y * outward, -Y.T]])
    b, total = np.r_[x * outward, -y * (not outward)], np.r_[0, np.ones(len(X))]
    if returns in ("variable", "decreasing"):
        A, b = np.vstack([A, total]), np.r_[b, 1]
    if returns in ("variable", "increasing"):
        A, b = np.vstack([A, -total]), np.r_[b, -1]
    answer = linprog(np.r_[-1 if outward else 1, np.zeros(len(X))], A_ub=A, b_ub=b)
    if not answer.success or (outward and answer.x[0] < 1e-12):
        return np.nan
    return 1 / answer.x[0] if outward else answer.x[0]


def kept_rows(X, trim):
    kept = np.ones(len(X), dtype=bool)
    for x in X.T if trim else []:
        x0 = np.quantile(x, trim)
        heavily_tied = np.sum(x > x0) < (1 - trim) * len(x) / 2
        kept &= x >= x0 if heavily_tied else x > x0
    return kept if kept.any() else ~kept


def grid(X, scales):
    """Each cell of the half-overlapping dyadic grid, as a flag for each row."""
    span = np.ptp(X, axis=0)
    U = (X - X.min(axis=0)) / np.where(span > 0, span, 1)
    for k in range(scales + 1):
        for corner in product(range(2 ** (k + 1) - 1), repeat=X.shape[1]):
            low = np.array(corner) / 2 ** (k + 1)
            high = low + 2.0**-k
            if (cell := np.all((low <= U) & ((high > U) | (high == 1)), axis=1)).any():
                yield cell


def scores(X, y, fitted, frontier=fdh):
    """Every row's score against the frontier of the `fitted` rows; 0 marks no evidence."""
    heights = frontier(X[fitted], y[fitted], X)
    return np.array([v / f if 0 < v <= f else 0 for v, f in zip(y, heights, strict=True)])


def statistic(R, rows):
    """-2 N log M."""
    R = R[rows & (R > 0)]
    return len(R) * (-2 * np.log(R)).min() if len(R) else 0.0


def best_end(R, period, cells, start, last):
    """The largest statistic over periods start..end, for an end up to `last`, and the first end."""
    values = [
        max(statistic(R, cell & (start <= period) & (period <= end)) for cell in cells)
        for end in range(start, last + 1)
    ]
    return max(values), start + int(np.argmax(values))


def single(X, y, period, threshold, trim, frontier=fdh):
    R = scores(X, y, period >= 0, frontier)
    value, end = best_end(R, period, [kept_rows(X, trim)], 0, period[-1] - 1)
    return [np.sum(period <= end)] if value > threshold else []


def multiple(X, y, period, threshold, trim, refit, scales=0, frontier=fdh):
    cells = [cell & kept_rows(X, trim) for cell in grid(X, scales)]
    last, found = period[-1], []
    while last > 0:
        R = scores(X, y, period <= last, frontier)
        for start in range(last - 1, -1, -1):
            value, pilot = best_end(R, period, cells, start, last - 1)
            if value > threshold:
                found.insert(0, (start, pilot, last, R))
                break
        else:
            break
        last = start
    ends = []
    for k, (start, pilot, last, R) in enumerate(found):
        first = (found[k - 1][1] + start) // 2 if k else 0
        ends.append(best_end(R, period, cells, first, last - 1)[1] if refit else pilot)
    return sorted({np.sum(period <= end) for end in ends})


def persistent(X, y, period, threshold, trim, backoff):
    kept, periods, found = kept_rows(X, trim), period[-1] + 1, []
    while periods > 1:
        R = scores(X, y, period < periods)
        above = [e for e in range(periods - 1) if statistic(R, kept & (period <= e)) > threshold]
        if not above:
            break
        found.insert(0, np.sum(period <= above[-1]))
        rows = found[0] - math.floor(backoff * math.log(len(y)))
        periods = sum(np.sum(period <= p) <= rows for p in range(periods))
    return found


def emptiest(bins, count, period, window):
    """The least share in any bin, over the shortest runs of whole periods that fill a window."""
    shares = [1.0]
    for start in np.unique(period):
        runs = ((start <= period) & (period <= end) for end in range(start, period[-1] + 1))
        if (run := next((run for run in runs if run.sum() >= window), None)) is not None:
            shares += [np.mean(bins[run] == b) for b in range(count)]
    return min(shares)


def strongest_rise(rung, rungs, period):
    """The least Bonferroni-adjusted log p-value over all k and r, and never above 0."""
    n, values = len(rung), [0.0]
    for j in range(rungs):
        best = np.flatnonzero(rung <= j)
        for rank, r in enumerate([0, 1, 2, 4, 8, 16, 32, 64]):
            if r < len(best):
                before = np.sum(period < period[best[r]])
                if before and 6 * r * n <= len(best) * before:
                    chance = hypergeom.logcdf(r, n, before, len(best))
                    values.append(chance + math.log(rungs * (rank + 1) * (rank + 2)))
    return min(values)


def reweighted(A, z, beta, q, spread):
    """Twelve over-relaxed steps of reweighted least squares for the `q` quantile."""
    for step in range(12):
        W = np.diag(1 / (np.abs(z - beta @ A) + spread * max(0.05 * 0.7**step, 0.002)))
        ridge = 1e-7 * len(z) / spread * np.eye(len(A))
        beta = beta + 1.5 * (np.linalg.solve(A @ W @ A.T + ridge, A @ (W @ z + 2 * q - 1)) - beta)
    return beta
