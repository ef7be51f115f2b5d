"""Lays a cross-section out in space: x runs across the line, y along it, and z = 0 is the natural ground."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emission.engine.fields import Data
from emission.engine.levels import Floats
from emission.engine.semibel.formulas import SOURCE_HEIGHT_M

BED_SHOULDER_M = 1.6  # from the outermost axis, as in the test tasks
BED_SLOPE_M = 0.1
VERGE_M = 1.0
SLOPE_RUN = 1.5  # 2:3

Profile = list[tuple[float, float]]


def bed_width_m(data: Data) -> float:
    return float(data["bed_width_m"] or 2 * (max(abs(track["offset_m"]) for track in data["tracks"]) + BED_SHOULDER_M))


def berm_feet(berm: Data) -> tuple[float, float]:
    return berm["offset_m"] - berm["base_width_m"] / 2, berm["offset_m"] + berm["base_width_m"] / 2


def base_profile(data: Data) -> Profile:
    """The breaks of the ground without berms, from left to right."""
    right = _right_half(data)
    return [(-x_m, z_m) for x_m, z_m in reversed(right)] + right


def ground_z_m(data: Data, x_m: ArrayLike) -> Floats:
    return np.interp(np.asarray(x_m, dtype=float), *np.transpose(_profile(data)))


def expand(data: Data) -> Data:
    """The general scene of a parsed cross-section."""
    half_m = data["track_length_m"] / 2
    (top_m, rail_m), (foot_m, formation_m), *slope = _right_half(data)
    terrain = [
        _ring([(-top_m, rail_m), (top_m, rail_m)], half_m),
        _ring([(-foot_m, formation_m), (foot_m, formation_m)], half_m + BED_SLOPE_M),
        *(_along(side * x_m, z_m, half_m) for x_m, z_m in slope for side in (-1, 1)),
    ]
    for berm in _of_kind(data, "berm"):
        left, *crest, right = profile = _berm_profile(data, berm)
        berm_half_m = _length_m(data, berm) / 2
        if berm_half_m >= half_m:
            terrain += [_along(x_m, z_m, berm_half_m) for x_m, z_m in profile]
        else:  # closed, so that a ray across its end comes down to the ground again
            terrain += [_ring([left, right], berm_half_m + BED_SLOPE_M), _ring([crest[0], crest[-1]], berm_half_m)]

    walls = [_wall(data, wall) for wall in (*_of_kind(data, "wall"), data["facade"]) if wall]
    return {
        **{key: data[key] for key in ("version", "metadata", "sensitivity_level", "reflections", "trains")},
        "tracks": [
            {key: value for key, value in track.items() if key != "offset_m"}
            | {"points": _along(track["offset_m"], rail_m, half_m)}
            for track in data["tracks"]
        ],
        "terrain": [{"name": "", "points": points} for points in terrain],
        "barriers": [
            {
                "name": wall["name"],
                "points": _along(wall["x_m"], wall["top_z_m"], wall["length_m"] / 2),
                "foot_z_m": wall["foot_z_m"],
                "reflection_loss_db": wall["reflection_loss_db"],
            }
            for wall in walls
        ],
        "receivers": [
            {"name": each["name"], "y_m": 0.0, **place, "sensitivity_level": None, "business": each["business"]}
            for each, place in zip(data["receivers"], _receivers(data), strict=True)
        ],
    }


def outline(data: Data) -> dict[str, Any]:
    """All that a drawing to scale needs, in metres. ``x_m`` and ``z_m`` are the ranges of a frame that holds it."""
    profile, receivers, rail_m = _profile(data), _receivers(data), _right_half(data)[0][1]
    barriers = [
        {"barrier_kind": each["barrier_kind"], **_wall(data, each)}
        if each["barrier_kind"] == "wall"
        else {
            "barrier_kind": "berm",
            "name": each["name"],
            "length_m": _length_m(data, each),
            "points": _berm_profile(data, each),
        }
        for each in data["barriers"]
    ]
    facade = _wall(data, data["facade"]) if data["facade"] else None
    tops = [(wall["x_m"], wall["top_z_m"]) for wall in (*barriers, facade) if wall and "x_m" in wall]
    x_m, z_m = np.transpose([*profile, *tops, *((each["x_m"], each["z_m"]) for each in receivers)])
    margin_m = max(5.0, 0.1 * float(np.ptp(x_m)))
    left_m, right_m = float(np.floor(x_m.min() - margin_m)), float(np.ceil(x_m.max() + margin_m))
    low_m = float(np.floor(z_m.min() - max(1.0, (right_m - left_m) / 50)))
    return {
        "x_m": [left_m, right_m],
        "z_m": [low_m, float(np.ceil(max(z_m.max() + margin_m, low_m + (right_m - left_m) / 3)))],
        "ground": [(left_m, 0.0), *profile, (right_m, 0.0)],
        "bed": [point for point in base_profile(data) if abs(point[0]) <= bed_width_m(data) / 2 + BED_SLOPE_M],
        "tracks": [
            {"x_m": track["offset_m"], "rail_z_m": rail_m, "source_z_m": rail_m + SOURCE_HEIGHT_M}
            for track in data["tracks"]
        ],
        "barriers": barriers,
        "facade": facade,
        "receivers": receivers,
    }


def _right_half(data: Data) -> Profile:
    """The shoulder and the foot of the track bed, then the two edges of a slope."""
    half_m, earthwork = bed_width_m(data) / 2, data["earthwork"]
    if not earthwork:
        return [(half_m, data["bed_height_m"]), (half_m + BED_SLOPE_M, 0.0)]
    level_m = earthwork["height_m"] * (1 if earthwork["earthwork_kind"] == "embankment" else -1)
    edge_m = earthwork["formation_width_m"] / 2 if earthwork["formation_width_m"] else half_m + VERGE_M
    slope_m = earthwork["slope_width_m"] or SLOPE_RUN * earthwork["height_m"]
    return [
        (half_m, level_m + data["bed_height_m"]),
        (half_m + BED_SLOPE_M, level_m),
        (edge_m, level_m),
        (edge_m + slope_m, 0.0),
    ]


def _profile(data: Data) -> Profile:
    return sorted(
        base_profile(data) + [point for berm in _of_kind(data, "berm") for point in _berm_profile(data, berm)]
    )


def _berm_profile(data: Data, berm: Data) -> Profile:
    (left_m, right_m), middle_m, half_m = berm_feet(berm), berm["offset_m"], berm["crest_width_m"] / 2
    left_z, middle_z, right_z = np.interp([left_m, middle_m, right_m], *np.transpose(base_profile(data))).tolist()
    crest = [(x_m, middle_z + berm["height_m"]) for x_m in sorted({middle_m - half_m, middle_m + half_m})]
    return [(left_m, left_z), *crest, (right_m, right_z)]


def _of_kind(data: Data, kind: str) -> list[Data]:
    return [barrier for barrier in data["barriers"] if barrier["barrier_kind"] == kind]


def _length_m(data: Data, barrier: Data) -> float:
    return float(barrier["length_m"] or data["track_length_m"])


def _wall(data: Data, wall: Data) -> Data:
    foot_z_m = float(ground_z_m(data, wall["offset_m"]))
    return {
        "name": wall.get("name", ""),
        "x_m": wall["offset_m"],
        "foot_z_m": foot_z_m,
        "top_z_m": foot_z_m + wall["height_m"],
        "length_m": _length_m(data, wall),
        "reflection_loss_db": wall["reflection_loss_db"],
    }


def _receivers(data: Data) -> list[Data]:
    grounds = ground_z_m(data, [receiver["offset_m"] for receiver in data["receivers"]]).tolist()
    return [
        {"x_m": receiver["offset_m"], "z_m": ground_m + receiver["height_m"], "ground_z_m": ground_m}
        for receiver, ground_m in zip(data["receivers"], grounds, strict=True)
    ]


def _along(x_m: float, z_m: float, half_m: float) -> list[Data]:
    return [{"x_m": x_m, "y_m": y_m, "z_m": z_m} for y_m in (-half_m, half_m)]


def _ring(sides: Profile, half_m: float) -> list[Data]:
    left, right = (_along(x_m, z_m, half_m) for x_m, z_m in sides)
    return left if left == right else [*left, *reversed(right), left[0]]
