"""The Swiss Noise Abatement Ordinance (LSV, SR 814.41): periods and level corrections."""

import numpy as np
from numpy.typing import ArrayLike

from emission.engine.levels import Floats

PERIODS = ("day", "night")
PERIOD_HOURS = np.array([16.0, 8.0])  # 06–22 h and 22–06 h

# Counts are sums of decimal fractions: 7.9 trains must not fall below the step at 7.9 by rounding.
_COUNT_DECIMALS = 9


def railway_k1(trains: ArrayLike) -> Floats:
    """K1 in dB after Annex 4, from the trains of a whole day or night period. NaN without trains."""
    given = np.asarray(trains, dtype=float)
    count = np.round(given, _COUNT_DECIMALS)
    sloped = 10 * np.log10(np.clip(count, 7.9, 79.0) / 250)
    return np.where(given > 0, np.where(count < 7.9, -15.0, np.where(count > 79, -5.0, sloped)), np.nan)


def road_k1(vehicles_per_hour: ArrayLike) -> Floats:
    """K1 in dB after Annex 3, from the motor vehicles per hour. NaN without traffic."""
    given = np.asarray(vehicles_per_hour, dtype=float)
    count = np.round(given, _COUNT_DECIMALS)
    sloped = 10 * np.log10(np.clip(count, 31.6, 100.0) / 100)
    return np.where(given > 0, np.where(count < 31.6, -5.0, sloped), np.nan)
