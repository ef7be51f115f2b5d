"""One vehicle passing by, vehicles at a standstill, and a standing start. The report has no worked example of these."""

from dataclasses import replace
from typing import Any

import numpy as np

from emission.engine.bands import OCTAVES, THIRD_OCTAVES
from emission.engine.catalogue import Catalogue
from emission.engine.fields import Data, Number, Record, Rows, Version
from emission.engine.levels import Floats, ratio, to_energy, to_level
from emission.engine.messages import Message
from emission.engine.sonroad import inputs, sources
from emission.engine.sonroad.constants import A_WEIGHTING, CATEGORIES, by_category, provenance, spectra_by_category
from emission.engine.sonroad.kinds import SURFACE, surface_factors
from emission.engine.sonroad.notices import condition_notices
from emission.language import N_

SLOWEST_KMH = 20
GRAVITY_M_S2 = 9.8
_STANDSTILL = to_energy(spectra_by_category("standstill"))
_BANDS = {"frequencies_hz": THIRD_OCTAVES.bands, "octaves_hz": OCTAVES.bands}

NOT_MEASURED = Message(
    "estimated", N_("Only cars were measured at a standstill; the report estimates the other categories.")
)
NO_VEHICLES = Message("no_traffic", N_("All counts are 0, so there is no level."))
START_ASSUMED = Message(
    "assumed",
    N_("The start is on level road at a constant {value} m/s². Below 20 km/h, propulsion noise is that of 20 km/h."),
)
FAST_START = Message(
    "above_maximum_acceleration",
    N_("The report gives at most {maximum} m/s² for this category; check the acceleration."),
)

VEHICLE = Record(
    {"version": Version(), "category": inputs.CATEGORY, "speed_kmh": inputs.SPEED_KMH, **inputs.CONDITIONS}
)
STANDSTILL = Record(
    {
        "version": Version(),
        "spacing_m": Number(
            1, 1000, "m", default=None, note=N_("From front to front in a queue. Empty means no queue.")
        ),
        "vehicles": Rows(Record({"category": inputs.CATEGORY, "count": Number(0, 100_000)}), 100, 1),
    }
)
STANDING_START = Record(
    {
        "version": Version(),
        "category": inputs.CATEGORY,
        "speed_kmh": replace(inputs.SPEED_KMH, note=N_("The final speed.")),
        "acceleration_m_s2": Number(
            0.2, 6, "m/s²", default=None, note=N_("Empty takes the typical value of the category.")
        ),
        "zone_length_m": Number(1, 100, "m", default=5.0),
        "vehicles_per_hour": replace(inputs.PER_HOUR, default=1.0),
        **{key: field for key, field in inputs.CONDITIONS.items() if key != "gradient_percent"},
    }
)


def surface_factor(data: Data, catalogue: Catalogue) -> Floats:
    return surface_factors([catalogue.get(SURFACE, data["surface"])])[0] * to_energy(data["surface_offset_db"])


def vehicle(data: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """The sound power of one vehicle, and ``lmax``, the maximum of its pass-by at 7.5 m. Raises ``InputError``."""
    catalogue = catalogue or Catalogue()
    data = VEHICLE.parse(data, catalogue)
    index, speed_kmh = CATEGORIES.index(data["category"]), np.full((len(CATEGORIES), 2), data["speed_kmh"])
    propulsion, rolling = sources.vehicle_powers(
        speed_kmh, data["gradient_percent"], data["air_temperature_celsius"], [0, data["elevation_deg"]]
    )
    rolling *= surface_factor(data, catalogue)
    sigma_db = float(by_category("sigma_db")[index])
    return {
        **provenance(),
        **_BANDS,
        "lw": sources.spectrum(propulsion[index, 1] + rolling[index, 1]),
        "lw_propulsion": sources.spectrum(propulsion[index, 1]),
        "lw_rolling": sources.spectrum(rolling[index, 1]),
        "lmax": float(sources.maximum_level_db(propulsion + rolling, speed_kmh)[index, 0]),
        "scatter": {"mean_db": -0.115 * sigma_db**2, "sigma_db": sigma_db},  # equation 10.12
        **condition_notices(data, catalogue, [data["surface"]]),
    }


def standstill(data: Data) -> dict[str, Any]:
    """The sound power of idling vehicles (table 10.10) and, with a spacing, that of a metre of their queue."""
    data = STANDSTILL.parse(data)
    rows = data["vehicles"]
    each, counts = (
        _STANDSTILL[[CATEGORIES.index(row["category"]) for row in rows]],
        np.array([row["count"] for row in rows]),
    )
    power = counts @ each
    queue = ratio(power, counts.sum()) / (data["spacing_m"] or np.nan)
    return {
        **provenance(),
        **_BANDS,
        "vehicles": [row | {"lw": sources.spectrum(one)} for row, one in zip(rows, each, strict=True)],
        "lw": sources.spectrum(power),
        "lw_per_metre": sources.spectrum(queue) if data["spacing_m"] else None,
        "leq_1m": float(sources.leq_1m_db(queue)),
        "warnings": [] if counts.any() else [NO_VEHICLES.at("vehicles")],
        "estimates": [NOT_MEASURED] if any(row["category"] != "3" for row in rows) else [],
    }


def standing_start(data: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """Appendix J.2: the road from the stop line, zone by zone. The last zone is the first at the final speed."""
    catalogue = catalogue or Catalogue()
    data = STANDING_START.parse(data, catalogue)
    index, final_kmh, zone_m = CATEGORIES.index(data["category"]), data["speed_kmh"], data["zone_length_m"]
    acceleration = data["acceleration_m_s2"] or float(by_category("acceleration_typical_m_s2")[index])
    distance_m = (final_kmh / 3.6) ** 2 / (2 * acceleration)
    midpoint_m = (np.arange(np.ceil(distance_m / zone_m - 0.5) + 1) + 0.5) * zone_m
    accelerating = np.arange(len(midpoint_m)) < len(midpoint_m) - 1
    speed_kmh = np.where(accelerating, 3.6 * np.sqrt(2 * acceleration * midpoint_m), final_kmh)

    engine_kmh = np.maximum(speed_kmh, SLOWEST_KMH)
    load_db = sources.gradient_db(engine_kmh, accelerating * 100 * acceleration / GRAVITY_M_S2, steepest_percent=np.inf)
    level, directed = (
        sources.propulsion_power(engine_kmh, load_db, elevation_deg)[index]
        + sources.rolling_power(speed_kmh, data["air_temperature_celsius"], elevation_deg)[index]
        * surface_factor(data, catalogue)
        for elevation_deg in (0.0, data["elevation_deg"])
    )
    per_metre = sources.vehicles_per_metre(data["vehicles_per_hour"], speed_kmh)[:, None]
    leq_db = sources.leq_1m_db(level * per_metre)

    notices = condition_notices(data, catalogue, [data["surface"]])
    notices["estimates"].append(START_ASSUMED.at(value=acceleration))
    if acceleration > (maximum := float(by_category("acceleration_max_m_s2")[index])):
        notices["warnings"].append(FAST_START.at("acceleration_m_s2", maximum=maximum))
    return {
        **provenance(),
        **_BANDS,
        "acceleration_m_s2": acceleration,
        "distance_m": distance_m,
        "zones": {
            "midpoint_m": midpoint_m,
            "speed_kmh": speed_kmh,
            "lw": to_level(directed),
            "lwa": to_level(directed @ A_WEIGHTING),
            "lw_per_metre": to_level(directed * per_metre),
            "octave_dba": sources.octaves_dba(directed * per_metre),
            "leq_1m": leq_db,
            "above_steady_db": leq_db - leq_db[-1],
        },
        **notices,
    }
