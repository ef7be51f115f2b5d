"""Many lanes or roads at once, from arrays. A row with a problem gets no level; the others are calculated."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emission.engine import lsv
from emission.engine.arrays import Columns
from emission.engine.bands import THIRD_OCTAVES
from emission.engine.catalogue import Catalogue
from emission.engine.levels import Flags, Floats, Indices, to_energy, to_level
from emission.engine.messages import InputError, Message
from emission.engine.sonroad import inputs, road_types, sources
from emission.engine.sonroad.constants import A_WEIGHTING, CATEGORIES
from emission.engine.sonroad.kinds import REFERENCE_SURFACE, SURFACE, surface_factors, surface_notices
from emission.engine.sonroad.notices import CONVERTED
from emission.language import N_

CHUNK_ROWS = 256  # the work arrays stay in the processor's cache
NOT_BY_CATEGORY = Message(
    "not_by_category", N_("Give the values by category, or as a table with one column for each of the 10 categories.")
)
SIGNALLED = Message(
    "signalled_speed",
    N_("Vehicles are assumed to drive at the speed limit, unless heavy ones are set to drive slower."),
)
ByCategory = Mapping[Any, ArrayLike] | ArrayLike


@dataclass(frozen=True)
class LaneLevels:
    """One row a lane. Levels are NaN without traffic, and in the rows listed under ``problems``."""

    vehicles_per_hour: Floats  # (rows,)
    lw_per_metre: Floats  # (rows, 24), unweighted, at the given elevation
    octave_dba: Floats  # (rows, 8), the same for ISO 9613-2
    lwa_per_metre: Floats  # (rows,), the same as one level
    leq_1m: Floats  # (rows,), at an elevation of 0°
    problems: dict[int, list[Message]]  # by row; a message's field is the argument, such as ``speed_kmh.8``
    warnings: list[Message]
    estimates: list[Message]


@dataclass(frozen=True)
class RoadLevels(LaneLevels):
    """One row a road. Every array has a second axis for day and night, as in (rows, 2, 24)."""

    k1: Floats
    lr: Floats


@dataclass(frozen=True)
class _Conditions:
    surfaces: Floats  # the distinct ones, as factors
    surface: Indices
    offset: Floats
    gradient_percent: Floats
    temperature_celsius: Floats
    elevation_deg: Floats
    notices: tuple[list[Message], list[Message]]

    @classmethod
    def of(cls, given: Columns) -> "_Conditions":
        ids, codes = given.coded("surface", inputs.CONDITIONS["surface"])
        entries = [given.catalogue.get(SURFACE, entry_id or REFERENCE_SURFACE) for entry_id in ids]
        return cls(
            surface_factors(entries),
            codes,
            to_energy(given.numbers("surface_offset_db", inputs.SURFACE_OFFSET_DB)),
            given.numbers("gradient_percent", inputs.GRADIENT_PERCENT),
            given.numbers("air_temperature_celsius", inputs.TEMPERATURE_CELSIUS),
            given.numbers("elevation_deg", inputs.ELEVATION_DEG),
            surface_notices(entries),
        )

    def line_power(
        self, per_hour: Floats, speed_kmh: Floats, sound: Flags, *, two_way: bool = False
    ) -> tuple[Floats, Floats]:
        """For ``per_hour`` (periods, categories, rows): the power (rows, periods, 24) at 0° and at the elevation."""
        level = np.zeros((len(sound), len(per_hour), len(THIRD_OCTAVES)))
        self._fill(level, np.flatnonzero(sound), per_hour, speed_kmh, np.zeros(len(sound)), two_way)
        if not (raised := np.flatnonzero(sound & (self.elevation_deg > 0))).size:
            return level, level
        directed = level.copy()
        self._fill(directed, raised, per_hour, speed_kmh, self.elevation_deg, two_way)
        return level, directed

    def _fill(
        self, power: Floats, chosen: Indices, per_hour: Floats, speed_kmh: Floats, elevation_deg: Floats, two_way: bool
    ) -> None:
        for start in range(0, len(chosen), CHUNK_ROWS):
            rows = chosen[start : start + CHUNK_ROWS]
            speed, gradient = speed_kmh[:, rows], self.gradient_percent[rows]
            propulsion, rolling = sources.vehicle_powers(
                speed, gradient, self.temperature_celsius[rows], elevation_deg[rows]
            )
            if two_way:  # half the traffic meets the gradient with the other sign
                propulsion += sources.propulsion_power(
                    speed, sources.gradient_db(speed, -gradient), elevation_deg[rows]
                )
                propulsion /= 2
            per_metre = sources.vehicles_per_metre(per_hour[:, :, rows], speed).transpose(2, 0, 1).copy()
            surface = self.surfaces[self.surface[rows]] * self.offset[rows, None]
            power[rows] = per_metre @ propulsion.swapaxes(0, 1) + per_metre @ rolling.swapaxes(0, 1) * surface[:, None]


def _levels(level: Floats, directed: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    return to_level(directed), sources.octaves_dba(directed), to_level(directed @ A_WEIGHTING), sources.leq_1m_db(level)


def _by_category(key: str, values: ByCategory) -> dict[str, Any]:
    if isinstance(values, Mapping):
        return {f"{key}.{inputs.CATEGORY.parse(name, path=key)}": column for name, column in values.items()}
    if np.isscalar(values):
        return {f"{key}.{category}": values for category in CATEGORIES}
    table = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    if table.ndim != 2 or table.shape[1] != len(CATEGORIES):
        raise InputError(NOT_BY_CATEGORY.at(key))
    return {f"{key}.{category}": column for category, column in zip(CATEGORIES, table.T, strict=True)}


def lanes(
    *,
    vehicles_per_hour: ByCategory,
    speed_kmh: ByCategory,
    surface: ArrayLike = REFERENCE_SURFACE,
    surface_offset_db: ArrayLike = 0.0,
    gradient_percent: ArrayLike = 0.0,
    air_temperature_celsius: ArrayLike = 10.0,
    elevation_deg: ArrayLike = 0.0,
    catalogue: Catalogue | None = None,
) -> LaneLevels:
    """Lanes in one period. Each argument is one value for all rows, or has one value a row.

    Counts and speeds are tables (rows, 10), or columns by category as in ``{3: cars, 8: lorries}``. A category without
    vehicles needs no speed.
    """
    arguments = locals()
    counts = _by_category("vehicles_per_hour", vehicles_per_hour)
    speeds = {f"speed_kmh.{category}": None for category in CATEGORIES} | _by_category("speed_kmh", speed_kmh)
    given = Columns.of(counts | speeds | {key: arguments[key] for key in inputs.CONDITIONS}, catalogue)
    per_hour, speed = np.zeros((len(CATEGORIES), given.rows)), np.full((len(CATEGORIES), given.rows), 70.0)
    for index, category in enumerate(CATEGORIES):
        if f"vehicles_per_hour.{category}" in counts:
            per_hour[index] = given.numbers(f"vehicles_per_hour.{category}", inputs.PER_HOUR)
            needed = per_hour[index] != 0
            np.copyto(speed[index], given.numbers(f"speed_kmh.{category}", inputs.SPEED_KMH, needed), where=needed)
    conditions = _Conditions.of(given)
    sound = given.sound()
    level, directed = conditions.line_power(per_hour[None], speed, sound)
    total = np.where(sound, per_hour.sum(axis=0), np.nan)
    return LaneLevels(total, *_levels(level[:, 0], directed[:, 0]), given.problems, *conditions.notices)


def _converted(given: Columns) -> tuple[Indices, Floats]:
    names, codes = given.coded("road_type", inputs.ROAD_TYPE)
    types = np.array([inputs.ROAD_TYPE.options.index(name) if name else 0 for name in names], dtype=np.intp)[codes]
    return types, road_types.hourly_traffic(types, given.numbers("dtv", inputs.DTV))


def swiss10(road_type: ArrayLike, dtv: ArrayLike) -> Floats:
    """Vehicles per hour in each direction: (roads, day and night, normal and overtaking lane, 10 categories).

    Raises ``InputError``, with fields such as ``road_type.17``.
    """
    given = Columns.of({"road_type": road_type, "dtv": dtv})
    _, traffic = _converted(given)
    given.raise_problems()
    return traffic


def roads(
    *,
    road_type: ArrayLike,
    dtv: ArrayLike,
    speed_limit_kmh: ArrayLike | None = None,
    slower_heavy: ArrayLike = False,
    surface: ArrayLike = REFERENCE_SURFACE,
    surface_offset_db: ArrayLike = 0.0,
    gradient_percent: ArrayLike = 0.0,
    air_temperature_celsius: ArrayLike = 10.0,
    elevation_deg: ArrayLike = 0.0,
    catalogue: Catalogue | None = None,
) -> RoadLevels:
    """Two-way roads from their quick entry. Each argument is one value for all rows, or has one value a row.

    None, also within a list, is an empty field. NaN is a problem of its row.
    """
    arguments = locals()
    given = Columns.of(
        {key: arguments[key] for key in ("road_type", "dtv", "speed_limit_kmh", "slower_heavy", *inputs.CONDITIONS)},
        catalogue,
    )
    types, traffic = _converted(given)
    limit_kmh = given.numbers("speed_limit_kmh", inputs.LIMIT_KMH)
    flags, codes = given.coded("slower_heavy", inputs.SLOWER_HEAVY)
    limit_kmh = np.where(np.isnan(limit_kmh), road_types.SIGNALLED_KMH[types], limit_kmh)
    speed_kmh = road_types.speeds_kmh(limit_kmh, np.array(flags, dtype=bool)[codes])
    conditions = _Conditions.of(given)
    sound, per_hour = given.sound(), 2 * traffic.sum(axis=2)
    levels = _levels(*conditions.line_power(per_hour.transpose(1, 2, 0), speed_kmh.T, sound, two_way=True))
    total = np.where(sound[:, None], per_hour.sum(axis=2), np.nan)
    k1 = lsv.road_k1(total)
    warnings, estimates = conditions.notices
    return RoadLevels(total, *levels, given.problems, warnings, [CONVERTED, SIGNALLED, *estimates], k1, levels[-1] + k1)
