"""The command's short input: one lane in one period."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from emission.engine import lsv, problems
from emission.engine.bands import OCTAVES, THIRD_OCTAVES
from emission.engine.catalogue import Catalogue
from emission.engine.fields import Data, Field, Number, Reading, Record, join
from emission.engine.levels import to_level
from emission.engine.messages import shown
from emission.engine.sonroad import inputs, sources
from emission.engine.sonroad.constants import A_WEIGHTING, CATEGORIES, provenance
from emission.engine.sonroad.notices import NO_TRAFFIC, condition_notices
from emission.engine.sonroad.single import surface_factor


@dataclass(frozen=True, eq=False)
class PerCategory(Field):
    """An object with the categories as keys."""

    value: Number

    def convert(self, value: Any, path: str, reading: Reading) -> Data | None:
        if not isinstance(value, dict):
            reading.refuse(problems.NOT_A_RECORD, path)
            return None
        read = {}
        for name, item in value.items():
            place = join(path, shown(name))
            category = inputs.CATEGORY.convert(name, place, reading)
            if category and category in read:
                reading.refuse(inputs.TWICE, place, value=category)
            read[category or ""] = self.value.read(item, place, reading)
        return read


def _check_speeds(data: Data, path: str, reading: Reading) -> None:
    for category, count in data["vehicles_per_hour"].items():
        if count and data["speed_kmh"].get(category) is None:
            reading.refuse(inputs.SPEED_KMH.missing(), join(path, f"speed_kmh.{category}"))


ONE_LANE = Record(
    {
        "vehicles_per_hour": PerCategory(inputs.PER_HOUR),
        "speed_kmh": PerCategory(replace(inputs.SPEED_KMH, default=None)),
        **inputs.CONDITIONS,
    },
    _check_speeds,
)


def lane(data: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """One lane, with the steps that the report's worked examples print. Raises ``InputError``.

    K1 and ``lr`` hold only if the lane carries the whole traffic of the road.
    """
    catalogue = catalogue or Catalogue()
    data = ONE_LANE.parse(data, catalogue)
    per_hour = np.array([[data["vehicles_per_hour"].get(category, 0.0)] for category in CATEGORIES])
    speed_kmh = np.array([[data["speed_kmh"].get(category) or 70.0] for category in CATEGORIES])
    conditions, surface = (
        (speed_kmh, data["gradient_percent"], data["air_temperature_celsius"]),
        surface_factor(data, catalogue),
    )
    propulsion, rolling = sources.vehicle_powers(*conditions)
    raised_propulsion, raised_rolling = sources.vehicle_powers(*conditions, data["elevation_deg"])
    level, directed = propulsion + rolling * surface, raised_propulsion + raised_rolling * surface
    per_metre = sources.vehicles_per_metre(per_hour, speed_kmh)[..., None]
    [total], [leq_db] = (directed * per_metre).sum(axis=0), sources.leq_1m_db((level * per_metre).sum(axis=0))
    k1 = float(lsv.road_k1(per_hour.sum()))

    def by_category(levels: Any) -> Data:
        return {category: levels[index, 0] for index, category in enumerate(CATEGORIES) if per_hour[index, 0]}

    return {
        "lw_per_metre_total": to_level(total),
        "lwa_per_metre": float(to_level(total @ A_WEIGHTING)),
        "octave_dba": sources.octaves_dba(total),
        "leq_1m": float(leq_db),
        "k1": k1,
        "lr": float(leq_db) + k1,
        "silent": None if total.any() else NO_TRAFFIC,
        "lw_propulsion": by_category(to_level(propulsion)),
        "lw_rolling": by_category(to_level(rolling * surface)),
        "lw_vehicle": by_category(to_level(directed)),
        "lw_per_metre": by_category(to_level(directed * per_metre)),
        "lmax": by_category(sources.maximum_level_db(level, speed_kmh)),
        "frequencies_hz": THIRD_OCTAVES.bands,
        "octaves_hz": OCTAVES.bands,
        **provenance(),
        **condition_notices(data, catalogue, [data["surface"]]),
    }
