"""The vertical section along each ray: its ground profile, its edges, the detour and the mean height.

A place along a ray is its share of the way, 0 at the source and 1 at the receiver. So a ray that rises vertically
needs no case of its own.
"""

from dataclasses import dataclass

import numpy as np

from emission.engine.levels import Flags, Floats, Indices
from emission.engine.semibel.formulas import SOURCE_HEIGHT_M
from emission.engine.semibel.geometry import BLOCK, TOUCH_M, Geometry, Pieces, line_equation, norm


@dataclass(frozen=True)
class Marks:
    """Points in the sections of many rays."""

    ray: Indices
    share: Floats
    z_m: Floats

    def __getitem__(self, chosen: Indices | Flags) -> "Marks":
        return Marks(self.ray[chosen], self.share[chosen], self.z_m[chosen])

    @classmethod
    def joined(cls, *marks: "Marks") -> "Marks":
        return cls(*(np.concatenate([getattr(each, key) for each in marks]) for key in ("ray", "share", "z_m")))


@dataclass(frozen=True)
class Fold:
    """Where reflected rays meet their wall."""

    source: Floats  # the real one, (3, n)
    share: Floats
    foot_z_m: float


def screen(
    geometry: Geometry, source: Floats, receiver: Floats, ground_z_m: Floats, fold: Fold | None = None
) -> tuple[Floats, Floats, Flags]:
    """The detour (NaN without an edge), the mean height, and whether several edges rise above the ray.

    ``source`` and ``receiver`` are (3, n). With a ``fold`` the source is an image, and the real route is followed.
    """
    rays = np.arange(len(ground_z_m))
    plan_m = norm(receiver[:2] - source[:2])
    ends = [Marks(rays, np.zeros(len(rays)), source[2] - SOURCE_HEIGHT_M), Marks(rays, np.ones(len(rays)), ground_z_m)]
    if fold is None:
        crossed, obstacle = _crossings(geometry.obstacles, source, receiver)
    else:
        turn = source + fold.share * (receiver - source)
        out, first = _crossings(geometry.obstacles, fold.source, turn)
        back, second = _crossings(geometry.obstacles, turn, receiver)
        crossed = Marks.joined(
            Marks(out.ray, out.share * fold.share[out.ray], out.z_m),
            Marks(back.ray, 1 - (1 - back.share) * (1 - fold.share[back.ray]), back.z_m),
        )
        obstacle = np.append(first, second)
        ends.append(Marks(rays, fold.share, np.full(len(rays), fold.foot_z_m)))

    wall = geometry.is_wall[obstacle]
    profile = _in_order(Marks.joined(*ends, crossed[~wall]), plan_m)
    crests = profile[_crests(profile)]
    if fold is not None:  # sound does not bend round the foot of the wall that reflects it
        crests = crests[crests.share != fold.share[crests.ray]]
    detour_m, lift_m, several = _detour(Marks.joined(crests, crossed[wall]), source[2], receiver[2], plan_m)

    width = np.where(profile.ray[1:] == profile.ray[:-1], np.diff(profile.share), 0.0)
    ground_m = np.bincount(profile.ray[1:], width * (profile.z_m[1:] + profile.z_m[:-1]), len(rays)) / 2
    return detour_m, np.maximum((source[2] + receiver[2] + lift_m) / 2 - ground_m, 0.0), several


def _crossings(obstacles: Pieces, start: Floats, end: Floats) -> tuple[Marks, Indices]:
    """Where the rays cross obstacles in plan, and which. One that only touches an end of a ray is not crossed."""
    equation = line_equation(start, end)
    tips = [np.vstack([tip[:2], np.ones(len(obstacles))]) for tip in (obstacles.start, obstacles.end)]
    step = max(1, BLOCK // max(1, len(obstacles)))
    found, crossed = [], []
    for first in range(0, max(1, start.shape[1]), step):
        block = slice(first, first + step)
        near = _within_box(obstacles, start[:2, block], end[:2, block])
        left_m, right_m = ((equation[:, block].T @ tip[:, near]).ravel() for tip in tips)
        hit = np.flatnonzero((np.minimum(left_m, right_m) < TOUCH_M) & (np.maximum(left_m, right_m) > -TOUCH_M))
        ray, column = np.divmod(hit, max(1, len(near)))
        ray, obstacle = ray + first, near[column]
        a, b, c = obstacles.equation.take(obstacle, axis=1)
        before_m, after_m = (a * tip[0][ray] + b * tip[1][ray] + c for tip in (start, end))
        kept = np.flatnonzero((before_m * after_m < 0) & (np.minimum(np.abs(before_m), np.abs(after_m)) > TOUCH_M))
        hit, obstacle, before_m = hit[kept], obstacle[kept], before_m[kept]
        left_m, span_m = left_m[hit], left_m[hit] - right_m[hit]
        along = np.clip(left_m / np.where(span_m == 0, 1.0, span_m), 0, 1)
        z_m = obstacles.start[2][obstacle] + along * (obstacles.end[2] - obstacles.start[2])[obstacle]
        found.append(Marks(ray[kept], before_m / (before_m - after_m[kept]), z_m))
        crossed.append(obstacle)
    return Marks.joined(*found), np.concatenate(crossed)


def _within_box(obstacles: Pieces, start: Floats, end: Floats) -> Indices:
    """The obstacles that reach into the bounding box of some rays. Rays that follow one another are a narrow fan."""
    low = np.minimum(start, end).min(axis=1, initial=np.inf, keepdims=True) - TOUCH_M
    high = np.maximum(start, end).max(axis=1, initial=-np.inf, keepdims=True) + TOUCH_M
    first, last = obstacles.start[:2], obstacles.end[:2]
    return np.flatnonzero(((np.maximum(first, last) >= low) & (np.minimum(first, last) <= high)).all(axis=0))


def _in_order(profile: Marks, plan_m: Floats) -> Marks:
    """The ground points from source to receiver, each once."""
    profile = profile[np.argsort(2 * profile.ray + profile.share, kind="stable")]
    inner = (profile.share > 0) & (profile.share < 1)
    together = inner[:-1] & inner[1:] & (np.diff(profile.share) * plan_m[profile.ray[1:]] < TOUCH_M)
    if not together.any():
        return profile
    # Break lines that coincide in plan are a vertical step. It leads from the nearer height to the farther one,
    # whatever order the lines were given in.
    opens = np.append(True, ~together)
    place, head = np.cumsum(opens) - 1, np.flatnonzero(opens)
    height_m = np.bincount(place, profile.z_m) / np.bincount(place)
    sense = np.where(np.roll(height_m, -1) > np.roll(height_m, 1) - TOUCH_M, 1.0, -1.0)
    z_m = profile.z_m[np.lexsort((sense[place] * profile.z_m, place))]
    repeated = np.append(False, together & (np.abs(np.diff(z_m)) < TOUCH_M))
    return Marks(profile.ray, profile.share[head][place], z_m)[~repeated]


def _crests(profile: Marks) -> Indices:
    """The points above the line between their two neighbours."""
    width, rise_m, share = np.diff(profile.share), np.diff(profile.z_m), profile.share[1:-1]
    above = rise_m[:-1] * width[1:] - rise_m[1:] * width[:-1] > TOUCH_M * (width[:-1] + width[1:])
    return 1 + np.flatnonzero(above & (share > 0) & (share < 1))


def _detour(edges: Marks, source_z_m: Floats, receiver_z_m: Floats, plan_m: Floats) -> tuple[Floats, Floats, Flags]:
    """The detour, how far the effective edge lifts the path above the line of sight, and whether it is a substitute."""
    rise_m = receiver_z_m - source_z_m

    def over(ray: Indices, share: Floats, excess_m: Floats) -> Floats:
        d, dz = plan_m[ray], rise_m[ray]
        up_m = np.sqrt((share * d) ** 2 + (share * dz + excess_m) ** 2)
        down_m = np.sqrt(((1 - share) * d) ** 2 + ((1 - share) * dz - excess_m) ** 2)
        return up_m + down_m - np.sqrt(d * d + dz * dz)

    excess_m = edges.z_m - source_z_m[edges.ray] - edges.share * rise_m[edges.ray]
    least_m = np.full(len(plan_m), np.inf)
    np.minimum.at(least_m, edges.ray, over(edges.ray, edges.share, excess_m))
    detour_m = np.where(np.isfinite(least_m), -least_m, np.nan)

    # The steepest lines from both ends, with their slopes taken against the line of sight, meet in the effective edge.
    above = np.flatnonzero(excess_m > 0)
    edges, excess_m = edges[above], excess_m[above]
    from_source, from_receiver, highest_m, lift_m = np.zeros((4, len(plan_m)))
    np.maximum.at(from_source, edges.ray, excess_m / edges.share)
    np.maximum.at(from_receiver, edges.ray, excess_m / (1 - edges.share))
    np.maximum.at(highest_m, edges.ray, excess_m)
    screened = np.flatnonzero(highest_m)
    share = from_receiver[screened] / (from_source + from_receiver)[screened]
    lift_m[screened] = share * from_source[screened]
    detour_m[screened] = over(screened, share, lift_m[screened])
    return detour_m, lift_m, lift_m > highest_m + TOUCH_M
