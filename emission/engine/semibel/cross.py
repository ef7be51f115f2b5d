"""A cross-section of a straight line: the result at its receivers, and what a planner asks next."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from emission.engine import lsv
from emission.engine.catalogue import Catalogue
from emission.engine.fields import Choice, Data, Number
from emission.engine.levels import Floats, to_level
from emission.engine.messages import Message
from emission.engine.semibel import layout, notices
from emission.engine.semibel.cross_inputs import BARRIER, CROSS_SECTION, MAX_OFFSET_M
from emission.engine.semibel.geometry import TOUCH_M, Geometry
from emission.engine.semibel.inputs import CLEARANCE_M
from emission.engine.semibel.propagation import transfer
from emission.engine.semibel.scenes import scene_result
from emission.engine.semibel.traffic import track_emission
from emission.language import N_

FEWEST_FIELD_POINTS, MOST_FIELD_POINTS = 800, 6000  # a busy cross-section gets a coarser grid, in about the same time
WALL_STEP_M = 0.1
HIGHEST_WALL_M = 10.0
NEW_WALL_DISTANCE_M = 4.0
DISTANCE_STEP_M = 0.1

BED_ASSUMED = Message("bed_assumed", N_("The track bed is taken as {width} m wide."))
SLOPE_ASSUMED = Message("slope_assumed", N_("The slopes are taken as 2:3."))
FORMATION_ASSUMED = Message(
    "formation_assumed", N_("The formation is taken as 1 m wider than the track bed on each side.")
)
TRACK_LENGTH = Message("track_length", N_("The line is taken as straight, level and {length} m long."))
NEW_WALL = Message(
    "new_wall", N_("The wall is assumed {distance} m from the nearest axis, as long as the tracks and not reflecting.")
)
FAR_DISTANCES = Message(
    "long_path", N_("Distances beyond 202 m rest on ground and air terms that no test task covers.")
)
HIGHER_FAILS = Message("higher_wall_fails", N_("Not every higher wall keeps the limit: one of {height} m does not."))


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
class _Site:
    """A parsed cross-section, ready to give levels anywhere in its plane."""

    data: Data
    geometry: Geometry
    rated: Floats

    @classmethod
    def of(cls, data: Data, rated: Floats) -> "_Site":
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


def _prepare(data: Data, catalogue: Catalogue | None) -> _Site:
    catalogue = catalogue or Catalogue()
    data = CROSS_SECTION.parse(data, catalogue)
    return _Site.of(data, track_emission(data, catalogue).rated)


def _limits_db(data: Data) -> Floats:
    """Receivers × limits × periods."""
    return np.array([lsv.limits_db(data["sensitivity_level"], each["business"]) for each in data["receivers"]])


def level_field(data: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """Lr on a grid over the frame of the outline: ``day`` and ``night`` are ``z_m`` × ``x_m``, NaN below the ground."""
    site = _prepare(data, catalogue)
    frame, geometry = layout.outline(site.data), site.geometry
    (left_m, right_m), (low_m, high_m) = frame["x_m"], frame["z_m"]
    effort = geometry.tracks * (1 + len(geometry.faces)) * (1 + len(geometry.obstacles) / 10) / 6
    points = np.clip(MOST_FIELD_POINTS / effort, FEWEST_FIELD_POINTS, MOST_FIELD_POINTS)
    step_m = np.sqrt((right_m - left_m) * (high_m - low_m) / points)
    x_m, z_m = (np.linspace(a, b, max(2, round((b - a) / step_m)) + 1) for a, b in (frame["x_m"], frame["z_m"]))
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
    site = _prepare(data, catalogue)
    axes_m = [track["offset_m"] for track in site.data["tracks"]]
    receivers, limits_db = site.data["receivers"], _limits_db(site.data)
    side = np.array([1.0 if each["offset_m"] >= (min(axes_m) + max(axes_m)) / 2 else -1.0 for each in receivers])
    axis_m = np.where(side > 0, max(axes_m), min(axes_m))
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


def lowest_wall(
    data: Data, catalogue: Catalogue | None = None, *, limit: str = "immission_limit", barrier: int = 0
) -> dict[str, Any]:
    """The lowest height of one barrier, in steps of 0.1 m, that keeps a limit at all receivers by day and night.

    ``height_m`` is 0 if the limit is kept without that barrier, and NaN if no height up to ``highest_m`` keeps it.
    Without any barrier, a wall is assumed. Every height is tried: a higher wall also lifts the path off the ground and
    may reflect, so it is not always quieter. ``margins_db`` is the worst margin at each of ``heights_m``.
    """
    site = _prepare(data, catalogue)
    data, receivers = site.data, site.data["receivers"]
    limit = Choice(lsv.LIMITS).parse(limit, path="limit")
    barriers = data["barriers"] or [_new_wall(data)]
    index = Number(0, len(barriers) - 1, whole=True).parse(barrier, path="barrier")
    limits_db = _limits_db(data)[:, lsv.LIMITS.index(limit)]
    x_m, height_m = (np.array([each[key] for each in receivers]) for key in ("offset_m", "height_m"))

    def margins_db(wall_m: float) -> Floats:
        tried = [{**barriers[index], "height_m": wall_m}] if wall_m else []
        changed = {**data, "barriers": [*barriers[:index], *tried, *barriers[index + 1 :]]}
        return np.fmin.reduce(limits_db - _Site.of(changed, site.rated).lr_db(x_m, height_m), axis=1)

    heights_m = np.round(np.arange(round(HIGHEST_WALL_M / WALL_STEP_M) + 1) * WALL_STEP_M, 1)
    by_receiver_db = np.array([margins_db(wall_m) for wall_m in heights_m.tolist()])
    worst_db = by_receiver_db.min(axis=1)
    kept = ~(worst_db < 0)  # without traffic there is no margin, and nothing to exceed
    best = int(kept.argmax() if kept.any() else worst_db.argmax())
    failing_m = heights_m[best:][~kept[best:]] if kept.any() else heights_m[:0]

    # The answer rests on the sound paths over that wall, not over the one in the input.
    chosen = {**barriers[index], "height_m": float(heights_m[best])}
    built = {**data, "barriers": [*barriers[:index], *([chosen] if best else []), *barriers[index + 1 :]]}
    result = scene_result(layout.expand(built), catalogue or Catalogue())
    return {
        "limit": limit,
        "height_m": chosen["height_m"] if kept.any() else np.nan,
        "highest_m": HIGHEST_WALL_M,
        "barrier": chosen,
        "margin": float(worst_db[best]),
        "receiver": int(by_receiver_db[best].argmin()),
        "heights_m": heights_m,
        "margins_db": worst_db,
        "warnings": [HIGHER_FAILS.at(height=wall_m) for wall_m in failing_m[:1].tolist()] + result["warnings"],
        "estimates": [] if data["barriers"] else [NEW_WALL.at(distance=NEW_WALL_DISTANCE_M)],
    }


def _new_wall(data: Data) -> Data:
    """Beside the outermost track, on the side of the first receiver."""
    axes_m = [track["offset_m"] for track in data["tracks"]]
    right = data["receivers"][0]["offset_m"] >= (min(axes_m) + max(axes_m)) / 2
    offset_m = max(axes_m) + NEW_WALL_DISTANCE_M if right else min(axes_m) - NEW_WALL_DISTANCE_M
    wall: Data = BARRIER.parse({"offset_m": round(offset_m, 6), "height_m": 1})
    return wall
