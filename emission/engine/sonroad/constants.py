"""The report's tables. Arrays by category have the SWISS10 categories 1 to 10 along their first axis."""

from pathlib import Path

import numpy as np

from emission.engine.datafiles import checksum, read_columns, read_rows
from emission.engine.levels import Floats, to_energy
from emission.language import N_

DATA = Path(__file__).parent / "data"
EDITION = N_("sonROAD18, 2018 report")
CATEGORIES = tuple(str(number) for number in range(1, 11))
LINE_TO_ONE_METRE_DB = -3.0  # equation 10.20
UNCERTAINTY_DB = 1.5  # chapter 13: a standard deviation, with complete inputs and steady driving

_category_rows = read_rows(DATA / "categories.csv")


def by_category(column: str) -> Floats:
    return np.array([float(row[column]) for row in _category_rows])


def spectra_by_category(table: str) -> Floats:
    columns = read_columns(DATA / f"{table}.csv")
    return np.array([columns[f"cat_{category}"] for category in CATEGORIES])


LIGHT, HEAVY = (np.array([row["gradient_group"] == group for row in _category_rows]) for group in ("light", "heavy"))
A_WEIGHTING = to_energy(read_columns(DATA / "a_weighting.csv")["a_weighting_db"])
AIR_ABSORPTION_DB = {  # of a whole pass-by, by the distance in m
    float(key[2:-2].replace("_", ".")): levels_db
    for key, levels_db in read_columns(DATA / "air_absorption_pass_by.csv").items()
    if key.startswith("d_")
}


def provenance() -> dict[str, str]:
    """What every result says about its model."""
    return {"model": "sonROAD18", "edition": EDITION, "data_checksum": checksum(DATA)}
