"""Level arithmetic. A source without energy has no level: NaN in arrays, null in JSON."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

NEPER_PER_DB = np.log(10.0) / 10.0


def to_energy(level_db: ArrayLike) -> Floats:
    """10^(L/10); 0 where there is no level."""
    return np.fmax(np.exp(np.asarray(level_db, dtype=float) * NEPER_PER_DB), 0.0)


def to_level(energy: ArrayLike) -> Floats:
    """10 lg(energy); NaN where there is no energy."""
    values = np.asarray(energy, dtype=float)
    level = np.where(values > 0, values, np.nan)
    np.log(level, out=level)
    level *= 1 / NEPER_PER_DB
    return level[()]


def level_sum(levels_db: ArrayLike, axis: int | tuple[int, ...] | None = None) -> Floats:
    return to_level(to_energy(levels_db).sum(axis=axis))


def ratio(part: ArrayLike, whole: ArrayLike) -> Floats:
    """part / whole; NaN where the whole is empty."""
    total = np.asarray(whole, dtype=float)
    return np.asarray(part, dtype=float) / np.where(total > 0, total, np.nan)


def sum_by(group: Indices, values: Floats, groups: int) -> Floats:
    """The sum of the rows of each group, numbered from 0."""
    if values.ndim == 1:
        return np.bincount(group, values, groups).astype(float, copy=False)
    return np.stack([sum_by(group, column, groups) for column in values.T], axis=1)
