"""SEMIBEL's formulas. The emission is published (SGA 2006); the losses are reconstructed from its test results.

All take and return arrays of one shape. Losses are in dB, and a negative one is a gain.
"""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from emission.engine.datafiles import checksum, read_rows
from emission.engine.levels import Floats, to_energy
from emission.language import N_

DATA = Path(__file__).parent / "data"
CLASSES = {row["id"]: (float(row["a_db"]), float(row["b_db"])) for row in read_rows(DATA / "vehicle_classes.csv")}
CONSTANTS = {row["id"]: float(row["value"]) for row in read_rows(DATA / "propagation.csv")}
SPEED_FACTOR = {"passenger": 0.9, "freight": 0.8}  # v_eff / v_max
SOURCE_HEIGHT_M = CONSTANTS["source_height_m"]


def provenance() -> dict[str, str]:
    return {"model": "SEMIBEL", "edition": N_("1990, reconstructed from SGA 2006"), "data_checksum": checksum(DATA)}


def emission_energy(a_db: Floats, b_db: Floats, v_eff_kmh: Floats, per_hour: Floats, length_m: Floats) -> Floats:
    """10^(Leq,e/10) at 1 m for one part of a train: Leq,e = A + B lg v_eff + 10 lg M + 10 lg KL."""
    return to_energy(a_db + b_db * np.log10(v_eff_kmh)) * per_hour * length_m


def distance_db(s_m: Floats) -> Floats:
    """``s_m`` is the distance to the extended line of a segment."""
    return 10 * np.log10(s_m)


def aspect_db(aspect_rad: Floats) -> Floats:
    return 10 * np.log10(np.pi / aspect_rad)


def directivity_db(p_m: Floats, r_m: Floats) -> Floats:
    """``p_m`` is the distance in plan to the extended line, ``r_m`` the length of the ray."""
    floor = CONSTANTS["directivity_floor"]
    return -CONSTANTS["directivity_gain_db"] - 10 * np.log10(floor + (1 - floor) * (p_m / r_m) ** 2)


def air_db(r_m: Floats) -> Floats:
    return CONSTANTS["air_db_per_m"] * r_m


def ground_db(r_m: Floats, mean_height_m: Floats) -> Floats:
    return CONSTANTS["ground_db"] / (1 + mean_height_m) * (1 - np.exp(-r_m / CONSTANTS["ground_range_m"]))


def barrier_db(detour_m: ArrayLike, r_m: Floats) -> Floats:
    """The detour is negative for an edge below the line of sight, and NaN without an edge."""
    near_db, far_db, near_m, far_m = (CONSTANTS[f"cap_{key}"] for key in ("near_db", "far_db", "near_m", "far_m"))
    cap_db = np.clip(near_db + (far_db - near_db) / (far_m - near_m) * (r_m - near_m), far_db, near_db)
    argument = CONSTANTS["barrier_grazing"] + CONSTANTS["barrier_per_m"] * np.asarray(detour_m)
    return np.minimum(CONSTANTS["barrier_factor_db"] * np.log10(np.fmax(argument, 1.0)), cap_db)
