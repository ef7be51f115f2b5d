"""A cross-section of a straight line: the result at its receivers, and the levels and limits elsewhere in its plane."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from emission.engine import lsv
from emission.engine.catalogue import Catalogue
from emission.engine.fields import Data
from emission.engine.levels import Floats, to_level
from emission.engine.messages import Message
from emission.engine.semibel import layout, notices
from emission.engine.semibel.cross_inputs import CROSS_SECTION, MAX_OFFSET_M
from emission.engine.semibel.geometry import TOUCH_M, Geometry
from emission.engine.semibel.inputs import CLEARANCE_M
from emission.engine.semibel.propagation import transfer
from emission.engine.semibel.scenes import scene_result
from emission.engine.semibel.traffic import track_emission
from emission.language import N_

FEWEST_FIELD_POINTS, MOST_FIELD_POINTS = 800, 6000  # a busy cross-section gets a coarser grid, in about the same time
WALL_FACE_M = 0.01
PROFILE_POINTS = 40
DISTANCE_STEP_M = 0.1

BED_ASSUMED = Message("bed_assumed", N_("The track bed is taken as {width} m wide."))
SLOPE_ASSUMED = Message("slope_assumed", N_("The slopes are taken as 2:3."))
FORMATION_ASSUMED = Message(
    "formation_assumed", N_("The formation is taken as 1 m wider than the track bed on each side.")
)
TRACK_LENGTH = Message("track_length", N_("The line is taken as straight, level and {length} m long."))
FAR_DISTANCES = Message(
    "long_path", N_("Distances beyond 202 m rest on ground and air terms that no test task covers.")
)


def cross_section(data: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """The rating levels and verdicts at the receivers of a cross-section, with its outline. Raises ``InputError``."""
    catalogue = catalogue or Catalogue()
    return cross_section_result(CROSS_SECTION.parse(data, catalogue), catalogue)


def cross_section_result(data: Data, catalogue: Catalogue) -> dict[str, Any]:
    result, earthwork = scene_result(layout.expand(data), catalogue), data["earthwork"]
    result["estimates"].append(TRACK_LENGTH.at("track_length_m", length=data["track_length_m"]))
    if data["bed_width_m"] is None:
        result["estimates"].append(BED_ASSUMED.at("bed_width_m", width=layout.bed_width_m(data)))
    for key, message in (("formation_width_m", FORMATION_ASSUMED), ("slope_width_m", SLOPE_ASSUMED)):
        if earthwork and earthwork[key] is None:
            result["estimates"].append(message.at(f"earthwork.{key}"))
    return result | {"outline": layout.outline(data)}


@dataclass(frozen=True)
class Site:
    """A parsed cross-section, ready to give levels anywhere in its plane."""

    data: Data
    geometry: Geometry
    rated: Floats

    @classmethod
    def of(cls, data: Data, rated: Floats) -> "Site":
        return cls(data, Geometry.of(layout.expand(data)), rated)

    def lr_db(self, x_m: Floats, height_m: Floats) -> Floats:
        """The shape of the arguments × periods; NaN below the ground, on a source line and without traffic."""
        x_m, height_m = np.broadcast_arrays(x_m, height_m)
        ground_m = layout.ground_z_m(self.data, x_m).ravel()
        positions = np.array([x_m.ravel(), np.zeros(x_m.size), ground_m + height_m.ravel()])
        free = (height_m.ravel() >= 0) & (self.geometry.source_distance_m(positions) >= CLEARANCE_M - TOUCH_M)
        energy = np.zeros((x_m.size, 2))
        energy[free] = transfer(self.geometry, positions[:, free], ground_m[free]) @ self.rated
        return to_level(energy).reshape(*x_m.shape, 2)


def prepare(data: Data, catalogue: Catalogue | None) -> Site:
    catalogue = catalogue or Catalogue()
    data = CROSS_SECTION.parse(data, catalogue)
    return Site.of(data, track_emission(data, catalogue).rated)


def receiver_limits_db(data: Data) -> Floats:
    """Receivers × limits × periods."""
    return np.array([lsv.limits_db(data["sensitivity_level"], each["business"]) for each in data["receivers"]])


def sides(data: Data) -> tuple[Floats, Floats]:
    """For each receiver: 1 to the right of the line and −1 to the left, and the outermost axis on that side."""
    axes_m = [track["offset_m"] for track in data["tracks"]]
    right = np.array([each["offset_m"] >= (min(axes_m) + max(axes_m)) / 2 for each in data["receivers"]])
    return np.where(right, 1.0, -1.0), np.where(right, max(axes_m), min(axes_m))


def level_profile(data: Data, catalogue: Catalogue, receiver: int) -> dict[str, Any]:
    """Lr at a receiver's height above the ground, from the nearest axis to twice as far as that receiver."""
    site = prepare(data, catalogue)
    given, (side, axis_m) = site.data["receivers"][receiver], (each[receiver] for each in sides(site.data))
    reach_m = max(2 * abs(given["offset_m"] - axis_m), 20.0)
    distance_m = np.linspace(0, reach_m, PROFILE_POINTS + 1)[1:]
    lr_db = site.lr_db(axis_m + side * (distance_m + 10 * TOUCH_M), np.array(given["height_m"]))
    return {"distance_m": distance_m, **dict(zip(lsv.PERIODS, lr_db.T, strict=True))}


def level_field(data: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """Lr on an uneven grid over the outline: ``day`` and ``night`` are ``z_m`` × ``x_m``, NaN below the ground."""
    site = prepare(data, catalogue)
    frame, geometry = layout.outline(site.data), site.geometry
    (left_m, right_m), (low_m, high_m) = frame["x_m"], frame["z_m"]
    effort = geometry.tracks * (1 + len(geometry.faces)) * (1 + len(geometry.obstacles) / 10) / 6
    points = np.clip(MOST_FIELD_POINTS / effort, FEWEST_FIELD_POINTS, MOST_FIELD_POINTS)
    step_m = np.sqrt((right_m - left_m) * (high_m - low_m) / points)
    x_m, z_m = (np.linspace(a, b, max(2, round((b - a) / step_m)) + 1) for a, b in (frame["x_m"], frame["z_m"]))
    # The level jumps at a wall. A column close to each face keeps a drawing from smearing that over a whole cell.
    walls_m = [wall["x_m"] for wall in (*frame["barriers"], frame["facade"]) if wall and "x_m" in wall]
    x_m = np.union1d(x_m, np.add.outer(walls_m, [-WALL_FACE_M, WALL_FACE_M]))
    # A point exactly in the plane of a wall is not screened by it, and would draw a stripe. So it steps behind.
    behind_m = x_m + 10 * TOUCH_M * np.sign(x_m)
    lr_db = site.lr_db(behind_m, z_m[:, None] - layout.ground_z_m(site.data, behind_m))
    return {"x_m": x_m, "z_m": z_m, **{period: lr_db[:, :, index].copy() for index, period in enumerate(lsv.PERIODS)}}


def limit_distances(data: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """For each receiver, period and limit: from where on outwards the limit is kept, at its height above the ground.

    ``distance_m`` counts from the nearest axis on the receiver's side, rounded up to 0.1 m; it is 0 if the limit is
    kept everywhere. ``offset_m`` is the same place in the cross-section. Both are NaN if the limit is still exceeded
    at ``searched_to_m``. The level need not fall with distance, as behind a wall, so the last crossing counts.
    """
    site = prepare(data, catalogue)
    receivers, limits_db = site.data["receivers"], receiver_limits_db(site.data)
    side, axis_m = sides(site.data)
    height_m = np.array([each["height_m"] for each in receivers])

    # Places are counted in steps. A peak hides most easily at a wall or a break of the ground, so those are looked at.
    last = round(MAX_OFFSET_M / DISTANCE_STEP_M)
    breaks_m = np.unique(site.geometry.vertices[0] + site.geometry.origin[0])
    marks_m = np.array([[*breaks_m, each["offset_m"]] for each in receivers])
    marks = (marks_m - axis_m[:, None]) * side[:, None] / DISTANCE_STEP_M
    spread = np.tile(np.unique(np.round(np.geomspace(1, last, 160))), (len(receivers), 1))
    steps = np.sort(np.clip(np.hstack([spread, np.floor(marks), np.ceil(marks)]), 1, last))
    coarse_db = site.lr_db(axis_m[:, None] + side[:, None] * steps * DISTANCE_STEP_M, height_m[:, None])
    above = np.moveaxis(coarse_db, 1, 2)[:, None] > limits_db[..., None]
    found = np.where(above[..., -1], np.nan, 0.0)

    cases = np.nonzero(above.any(axis=3) & ~above[..., -1])
    receiver, _, period = cases
    index = steps.shape[1] - 1 - above[cases][:, ::-1].argmax(axis=1)
    low, high = steps[receiver, index], steps[receiver, index + 1]
    while (high - low > 1).any():
        middle = (low + high) // 2
        lr_db = site.lr_db(axis_m[receiver] + side[receiver] * middle * DISTANCE_STEP_M, height_m[receiver])
        exceeded = lr_db[np.arange(len(period)), period] > limits_db[cases]
        low, high = np.where(exceeded, middle, low), np.where(exceeded, high, middle)
    found[cases] = high
    distance_m = np.round(found * DISTANCE_STEP_M, 1)

    def entry(at: tuple[int, int, int]) -> Data:
        return {
            "limit": float(limits_db[at]),
            "distance_m": float(distance_m[at]),
            "offset_m": round(float(axis_m[at[0]] + side[at[0]] * distance_m[at]), 6),
        }

    return {
        "searched_to_m": float(MAX_OFFSET_M),
        "receivers": [
            {
                "id": each["name"] or str(row + 1),
                "height_m": each["height_m"],
                **{
                    name: {limit: entry((row, number, column)) for number, limit in enumerate(lsv.LIMITS)}
                    for column, name in enumerate(lsv.PERIODS)
                },
            }
            for row, each in enumerate(receivers)
        ],
        "warnings": [] if (distance_m <= notices.TESTED_DISTANCE_M[1]).all() else [FAR_DISTANCES],
    }
