"""The lowest wall or berm of a cross-section that keeps a limit at all receivers."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from emission.engine import lsv
from emission.engine.catalogue import Catalogue
from emission.engine.fields import Choice, Data, Number
from emission.engine.levels import Floats
from emission.engine.messages import Message
from emission.engine.semibel import layout
from emission.engine.semibel.cross import Site, prepare, receiver_limits_db, sides
from emission.engine.semibel.cross_inputs import BARRIER, WALL_CLEARANCE_M
from emission.engine.semibel.scenes import scene_result
from emission.language import N_

WALL_STEP_M = 0.1
HIGHEST_WALL_M = 10.0
HEIGHTS_M = np.round(np.arange(round(HIGHEST_WALL_M / WALL_STEP_M) + 1) * WALL_STEP_M, 1)
NEW_WALL_DISTANCE_M = 4.0

NEW_WALL = Message(
    "new_wall", N_("The wall is assumed {distance} m from the nearest axis, as long as the tracks and not reflecting.")
)
HIGHER_FAILS = Message("higher_wall_fails", N_("Not every higher wall keeps the limit: one of {height} m does not."))


def lowest_wall(
    data: Data, catalogue: Catalogue | None = None, *, limit: str = "immission_limit", barrier: int = 0
) -> dict[str, Any]:
    """The lowest height of one barrier, in steps of 0.1 m, that keeps a limit at all receivers by day and night.

    ``height_m`` is 0 if the limit is kept without that barrier, and NaN if no height up to ``highest_m`` keeps it.
    Without any barrier, a wall is assumed. Every height is tried: a higher wall also lifts the path off the ground and
    may reflect, so it is not always quieter. ``margins_db`` is the worst margin at each of ``heights_m``.
    """
    site = prepare(data, catalogue)
    limit = Choice(lsv.LIMITS).parse(limit, path="limit")
    index = Number(0, max(len(site.data["barriers"]) - 1, 0), whole=True).parse(barrier, path="barrier")
    search = _Search.of(site, index)
    return search.answer(limit, search.margins_db(), catalogue or Catalogue())


def lowest_walls(data: Data, catalogue: Catalogue) -> dict[str, Any]:
    """``lowest_wall`` for each barrier in turn, while the others stay as they are, and for each limit."""
    site, barriers = prepare(data, catalogue), []
    for index in range(len(site.data["barriers"]) or 1):
        search = _Search.of(site, index)
        margins_db = search.margins_db()
        barriers.append({limit: search.answer(limit, margins_db, catalogue) for limit in lsv.LIMITS})
    return {"barriers": barriers}


@dataclass(frozen=True)
class _Search:
    site: Site
    index: int
    barrier: Data
    estimates: list[Message]

    @classmethod
    def of(cls, site: Site, index: int) -> "_Search":
        if site.data["barriers"]:
            return cls(site, index, site.data["barriers"][index], [])
        wall, distance_m = _new_wall(site)
        return cls(site, 0, wall, [NEW_WALL.at(distance=distance_m)])

    def built(self, height_m: float) -> Data:
        barriers = self.site.data["barriers"]
        tried = [{**self.barrier, "height_m": height_m}] if height_m else []
        return {**self.site.data, "barriers": [*barriers[: self.index], *tried, *barriers[self.index + 1 :]]}

    def margins_db(self) -> Floats:
        """HEIGHTS_M × receivers × limits."""
        return np.array([_margins_db(Site.of(self.built(each), self.site.rated)) for each in HEIGHTS_M.tolist()])

    def answer(self, limit: str, margins_db: Floats, catalogue: Catalogue) -> dict[str, Any]:
        by_receiver_db = margins_db[:, :, lsv.LIMITS.index(limit)]
        worst_db = by_receiver_db.min(axis=1)
        kept = ~(worst_db < 0)  # without traffic there is no margin, and nothing to exceed
        best = int(kept.argmax() if kept.any() else worst_db.argmax())
        failing_m = HEIGHTS_M[best:][~kept[best:]] if kept.any() else HEIGHTS_M[:0]
        height_m = float(HEIGHTS_M[best])

        # The answer rests on the sound paths over that wall, not over the one in the input.
        result = scene_result(layout.expand(self.built(height_m)), catalogue)
        return {
            "limit": limit,
            "height_m": height_m if kept.any() else np.nan,
            "highest_m": HIGHEST_WALL_M,
            "barrier": {**self.barrier, "height_m": height_m},
            "margin": float(worst_db[best]),
            "receiver": int(by_receiver_db[best].argmin()),
            "heights_m": HEIGHTS_M.copy(),
            "margins_db": worst_db,
            "warnings": [HIGHER_FAILS.at(height=wall_m) for wall_m in failing_m[:1].tolist()] + result["warnings"],
            "estimates": self.estimates,
        }


def _margins_db(site: Site) -> Floats:
    """Receivers × limits, in the worse period."""
    x_m, height_m = (np.array([each[key] for each in site.data["receivers"]]) for key in ("offset_m", "height_m"))
    return np.fmin.reduce(receiver_limits_db(site.data) - site.lr_db(x_m, height_m)[:, None], axis=2)


def _new_wall(site: Site) -> tuple[Data, float]:
    """A wall on the side of the receiver that needs it most, and its distance from the nearest axis.

    It stands where it can screen: on top of a cutting, and never down the slope of an embankment.
    """
    data, earthwork = site.data, site.data["earthwork"]
    neediest = int(_margins_db(site)[:, lsv.LIMITS.index("immission_limit")].argmin())
    side, axis_m = (float(each[neediest]) for each in sides(data))
    reach_m = side * axis_m + NEW_WALL_DISTANCE_M  # outwards from the middle of the track bed
    if earthwork:
        (edge_m, _), (end_m, _) = layout.base_profile(data)[-2:]
        if earthwork["earthwork_kind"] == "embankment":
            reach_m = min(reach_m, max(edge_m, side * axis_m + WALL_CLEARANCE_M))
        elif end_m < side * data["receivers"][neediest]["offset_m"]:
            reach_m = max(reach_m, end_m)
    wall: Data = BARRIER.parse({"offset_m": round(side * reach_m, 6), "height_m": 1})
    return wall, round(reach_m - side * axis_m, 6)
