"""The SWISS10 converter (chapter 11), on arrays."""

import numpy as np

from emission.engine import lsv
from emission.engine.datafiles import read_rows
from emission.engine.levels import Flags, Floats, Indices
from emission.engine.sonroad.constants import CATEGORIES, DATA

# Each type with the rows of table 11.1 for one direction. The table has one row for 50 and 60 km/h.
ROAD_TYPES = {
    "SS-30": ("SS-30",),
    "SS-50": ("SS-50",),
    "VS-50": ("VS-50-60",),
    "VS-60": ("VS-50-60",),
    "VS-80": ("VS-80",),
    "HVS-50": ("HVS-50-60",),
    "HVS-60": ("HVS-50-60",),
    "HVS-80": ("HVS-80",),
    "HLS-2-80": ("HLS-2-80",),
    "HLS-2-100": ("HLS-2-100",),
    **{f"HLS-4-{kmh}": (f"HLS-4-N-{kmh}", f"HLS-4-U-{kmh}") for kmh in (80, 100, 120)},
}
SIGNALLED_KMH = np.array([float(name.rpartition("-")[2]) for name in ROAD_TYPES])
# The speeds with which we reproduce the report's motorway scenario (table 20.7).
TOP_SPEED_KMH = np.array([100, np.inf, np.inf, 80, np.inf, 80, 80, 80, 80, 80])


def _shares() -> Floats:
    table = {(row["road_code"], row["period"]): row for row in read_rows(DATA / "swiss10_shares.csv")}
    shares = np.zeros((len(ROAD_TYPES), len(lsv.PERIODS), 2, len(CATEGORIES)))
    for index, codes in enumerate(ROAD_TYPES.values()):
        for lane, code in enumerate(codes):
            shares[index, :, lane] = [
                [float(table[code, period][f"cat_{c}"]) for c in CATEGORIES] for period in lsv.PERIODS
            ]
    return shares / 100


_SHARES = _shares()


def hourly_traffic(road_type: Indices, dtv: Floats) -> Floats:
    """(roads, day and night, normal and overtaking lane, categories), for one of the two directions."""
    return _SHARES[road_type] * dtv[:, None, None, None]


def speeds_kmh(limit_kmh: Floats, slower_heavy: Flags) -> Floats:
    """(roads, categories)."""
    return np.minimum(limit_kmh[:, None], np.where(slower_heavy[:, None], TOP_SPEED_KMH, np.inf))
