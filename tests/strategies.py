"""Small awkward samples for the property tests: ties, duplicates, constants, zeros and periods."""

import numpy as np
from hypothesis import strategies as st


@st.composite
def samples(draw, most_rows=40, most_inputs=5, least_rows=5):
    """Inputs, outputs with a few rises, and periods."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, d = draw(st.integers(least_rows, most_rows)), draw(st.integers(1, most_inputs))
    levels = draw(st.lists(st.sampled_from([1, 2, 4, 10**6]), min_size=d + 1, max_size=d + 1))
    table = np.column_stack([(1 + rng.integers(k, size=n)) / k for k in levels])
    if draw(st.booleans()):
        table = table[rng.integers(n, size=n)]
    X, y = table[:, :d], table[:, d]
    if draw(st.booleans()):
        y = y * X.mean(axis=1)
    y = y * 3.0 ** np.searchsorted(np.sort(rng.integers(n, size=draw(st.integers(0, 3)))), range(n))
    if draw(st.booleans()):
        y[rng.integers(1, n, size=2)] = 0
    steps = rng.uniform(size=n - 1) < draw(st.sampled_from([1, 1, 0.5, 0.2]))
    steps[n // 2] = True
    return X, y, np.append(0, steps.cumsum())


@st.composite
def plans(draw, most_rows=30):
    """Several inputs and outputs, with ties, zeros, repeated rows and collinear columns."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, d, k = (draw(st.integers(1, most)) for most in (most_rows, 4, 3))
    levels = rng.choice([1, 2, 4, 1000], size=d + k)
    table = (1 + rng.integers(levels, size=(n, d + k))) / levels
    table *= rng.uniform(size=table.shape) >= draw(st.sampled_from([0, 0.3]))
    if draw(st.booleans()):
        table[:, rng.integers(d + k)] = 2 * table[:, rng.integers(d + k)]
    if draw(st.booleans()):
        table = table[rng.integers(n, size=n)]
    table[~table[:, :d].any(axis=1), 0] = 1  # every row uses something
    return table[:, :d], table[:, d:]


def points_near(X):
    """The rows themselves, mixtures of them, and points outside their range."""
    mixed = np.column_stack([np.roll(x, j + 1) for j, x in enumerate(X.T)])
    return np.vstack([X, mixed, (X + mixed) / 2, X[:2] - 2, X[:2] + 2])
