"""The model's grid, and the tables that belong to no track or vehicle."""

from pathlib import Path

import numpy as np

from emission.engine.bands import THIRD_OCTAVES, Axis
from emission.engine.datafiles import checksum, read_columns
from emission.engine.levels import to_energy

DATA = Path(__file__).parent / "data"
EDITION = "Empa 5214.024934-1 (2022)"

FREQUENCIES = Axis("frequency_hz", THIRD_OCTAVES.bands[3:23])
WAVELENGTHS = Axis(
    "wavelength_mm",
    (630, 500, 400, 310, 250, 200, 160, 120, 100, 80, 63, 50, 40, 31.5, 25,
     20, 16, 12, 10, 8, 6.3, 5, 4, 3.15, 2.5, 2, 1.6, 1.25, 1),
)  # fmt: skip
HEIGHTS_M = (0.0, 0.5, 2.0, 3.0, 4.0)
HEIGHT_KEYS = ("h_0", "h_05", "h_2", "h_3", "h_4")

A_WEIGHTING = to_energy(read_columns(DATA / "a_weighting.csv")["a_db"])
_ground_db = read_columns(DATA / "ground_effect.csv")
GROUND_EFFECT = to_energy(np.array([_ground_db[f"h_{height:g}"] for height in HEIGHTS_M]))
IMPACT_ROUGHNESS_DB = read_columns(DATA / "impact_roughness.csv")


def provenance() -> dict[str, str]:
    """What every result says about its model."""
    return {"model": "sonRAIL", "edition": EDITION, "data_checksum": checksum(DATA)}
