"""The table of seven spectra that vehicles and sections both show."""

from typing import Any

import numpy as np

from emission.engine.levels import Floats, ratio, to_level

# The five heights, then "rolling noise" as the webtool means it (all that radiates at 0 m and 0.5 m), then the total.
SEVEN = np.vstack([np.eye(5), [1, 1, 0, 0, 0], np.ones(5)])


def seven(values: Any) -> dict[str, Any]:
    return {"by_height": values[:5], "rolling": values[5], "total": values[6]}


def spectrum_table(energy: Floats) -> dict[str, Any]:
    """From A-weighted energies (5, 20): the band levels, their sums and their shares."""
    bands = SEVEN @ energy
    sums = bands.sum(axis=1)
    return {
        "bands": seven(to_level(bands)),
        "sums": seven(to_level(sums)),
        "shares_percent": seven(100 * ratio(sums, sums[6])),
    }
