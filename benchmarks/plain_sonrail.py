"""sonRAIL as one would first write it: one vehicle at a time, in levels, with numpy over the bands.

It is the slow side of the benchmark, and the tests' second opinion on the engine. The tables are arrays beforehand
and nothing is checked, so the loop does no avoidable work.
"""

from typing import Any

import numpy as np

from emission.engine.datafiles import read_columns
from emission.engine.sonrail.constants import DATA, HEIGHT_KEYS, HEIGHTS_M, IMPACT_ROUGHNESS_DB
from emission.engine.sonrail.kinds import BRIDGE, RAIL_ROUGHNESS, SERIES, TRACK

A_DB = read_columns(DATA / "a_weighting.csv")["a_db"]
GROUND_DB = np.array(list(read_columns(DATA / "ground_effect.csv").values())[1:])
DISTANCE_M = np.hypot(np.array(HEIGHTS_M) - 1.2, 7.5)


def _arrays(data: Any) -> dict[str, Any]:
    arrays = {key: np.array(value) if isinstance(value, list) else value for key, value in data.items()}
    for key, absent in (("secondary_db", -np.inf), ("secondary_beta", 0.0), ("aerodynamic_db", -np.inf)):
        if key in data:
            values = np.array([data[key][height] for height in HEIGHT_KEYS[1:]], dtype=float)
            arrays[key] = np.where(np.isnan(values), absent, values)
    return arrays


RAILS, TRACKS, BRIDGES, STOCK = (
    {entry.id: _arrays(entry.data) for entry in kind.builtin.values()}
    for kind in (RAIL_ROUGHNESS, TRACK, BRIDGE, SERIES)
)


def vehicle(
    series: str,
    speed_kmh: float,
    rail_roughness: str,
    track: str,
    radius_m: float,
    bridge: str | None,
    switch: bool,
    flats_percent: float,
    length_m: float,
    axles: int,
) -> tuple[float, float, Any]:
    """L_WA, L_pAeq,Tp and the A-weighted power by height and band."""
    car, bed = STOCK[series], TRACKS[track]
    share = flats_percent / 100
    wheel = (1 - share) * 10 ** (car["wheel_roughness_db"] / 10) + share * 10 ** (car["flat_roughness_db"] / 10)
    if radius_m < 1000:
        wheel = wheel + 10 ** ((car["curve_roughness_db"] - car["curve_slope_db"] * np.log10(radius_m / 500)) / 10)
    shift = 23.563025 - 10 * np.log10(speed_kmh)
    b, delta = int(shift), shift % 1

    def roughness_db(rail_db: Any) -> Any:
        total = (10 ** (rail_db / 10) + wheel) * 10 ** (car["contact_filter_db"] / 10)
        return 10 * np.log10((1 - delta) * total[b : b + 20] + delta * total[b + 1 : b + 21])

    rolling_db = roughness_db(RAILS[rail_roughness]["roughness_db"])
    track_db = roughness_db(IMPACT_ROUGHNESS_DB[bed["switch_impact"]]) if switch else rolling_db
    power = np.zeros((5, 20))
    power[0] = axles * 10 ** ((track_db + bed["transfer_db"]) / 10)
    power[1] = axles * 10 ** ((rolling_db + car["transfer_db"]) / 10)
    power[1:] += 10 ** ((car["secondary_db"] + car["secondary_beta"] * np.log10(speed_kmh / 80)) / 10)
    power[1:] += 10 ** ((car["aerodynamic_db"] + 60 * np.log10(speed_kmh / 200)) / 10)
    if bridge:
        power[0] += 10 ** (BRIDGES[bridge]["power_db"] / 10)

    with np.errstate(divide="ignore"):
        lwa_db = 10 * np.log10(power) + A_DB
    aspect = 2 * np.arctan(length_m / (2 * DISTANCE_M))
    pass_by_db = lwa_db - 10 * np.log10(4 * np.pi * DISTANCE_M * length_m / aspect)[:, None] + GROUND_DB
    return 10 * np.log10(np.sum(10 ** (lwa_db / 10))), 10 * np.log10(np.sum(10 ** (pass_by_db / 10))), lwa_db


def random_rows(count: int, seed: int = 1) -> dict[str, Any]:
    """Every row with its own series, speed and track; some in curves, on bridges, on switches or with flats."""
    rng = np.random.default_rng(seed)

    def pick(options: Any) -> Any:
        return np.array(list(options), dtype=object)[rng.integers(len(options), size=count)]

    track = pick(TRACKS)
    return {
        "series": pick(STOCK),
        "speed_kmh": rng.uniform(50, 200, count),
        "rail_roughness": pick(RAILS),
        "track": track,
        "radius_m": np.where(rng.random(count) < 0.3, rng.uniform(300, 1000, count), 1000.0),
        "bridge": np.where(rng.random(count) < 0.2, pick(BRIDGES), None),
        "switch": (rng.random(count) < 0.1) & (track != "steelUIC54"),
        "flats_percent": rng.choice([0.0, 2.0, 25.0], count),
        "length_m": rng.uniform(12, 28, count),
        "axles": rng.integers(2, 7, count),
    }
