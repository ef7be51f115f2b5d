"""A surface correction from measurements: pass-bys (SPB, chapter 15) or an Leq (SEM, chapter 16)."""

from dataclasses import replace
from typing import Any

import numpy as np

from emission.engine.bands import THIRD_OCTAVES
from emission.engine.fields import Data, Field, Number, Record, Rows, Spectrum, Version
from emission.engine.levels import Floats, ratio, to_energy, to_level
from emission.engine.messages import InputError, Message
from emission.engine.metadata import METADATA
from emission.engine.sonroad import inputs, sources
from emission.engine.sonroad.constants import AIR_ABSORPTION_DB, CATEGORIES, EDITION, provenance
from emission.engine.sonroad.kinds import CORRECTION_DB
from emission.language import N_

MAX_EVENTS = 5000
ENOUGH_EVENTS = 40
ENOUGH_VEHICLES = 200
SPEED_SPREAD = 0.15
EVENT_CONSTANT_DB = -6.1  # as equation 15.2 prescribes; equation 9.3 has 6.2
UNSTABLE_SHARE = 0.5  # beyond it, an error of the measurement more than doubles in the correction

NO_SOLUTION = Message(
    "bands_without_solution",
    N_(
        "At {bands} Hz the measurement gives no correction: it is no louder than the model's propulsion noise, or "
        "more than 30 dB from its rolling noise. A template takes these bands from their neighbours and is marked as "
        "estimated."
    ),
)
UNSTABLE = Message(
    "bands_unstable",
    N_("At {bands} Hz propulsion noise is more than half of the measurement, so the correction is uncertain."),
)
NOTHING_SOLVED = Message(
    "no_solution",
    N_("No band gives a correction. Check that the levels are unweighted, and check the counts and speeds."),
)
FEW_EVENTS = Message(
    "few_events", N_("The number of pass-bys is {count}; about 40 are needed for a standard error of 0.3 dB.")
)
FEW_VEHICLES = Message("few_events", N_("The number of vehicles is {count}; the method asks for at least 200."))
SPEEDS_SPREAD = Message(
    "speeds_spread", N_("The method asks for speeds within 15 % of their mean; pass-bys outside: {count}.")
)
MIXED = Message(
    "mixed_categories", N_("The pass-bys are of several categories; the method asks for the dominant one alone.")
)

LEVEL_DB = Number(-20, 140, "dB")
_LEVELS = Spectrum(THIRD_OCTAVES, LEVEL_DB, note=N_("Unweighted."))
_SITE: dict[str, Field] = {
    "version": Version(),
    "metadata": METADATA,
    "gradient_percent": inputs.GRADIENT_PERCENT,
    "air_temperature_celsius": Number(inputs.TEMPERATURE_CELSIUS.minimum, inputs.TEMPERATURE_CELSIUS.maximum, "°C"),
}
_AS_THE_SITE = N_("Empty takes that of the site.")
_OBSERVED: dict[str, Field] = {
    "category": inputs.CATEGORY,
    "speed_kmh": inputs.SPEED_KMH,
    "gradient_percent": replace(inputs.GRADIENT_PERCENT, default=None, note=_AS_THE_SITE),
    "air_temperature_celsius": replace(inputs.TEMPERATURE_CELSIUS, default=None, note=_AS_THE_SITE),
}
EVENT = Record(
    {
        **_OBSERVED,
        "event_level_db": replace(
            _LEVELS, note=N_("The unweighted event level at 7.5 m and 1.2 m high, not the maximum level.")
        ),
    }
)
SPB = Record({**_SITE, "events": Rows(EVENT, MAX_EVENTS, 1)})
COUNTED = Record({**_OBSERVED, "count": Number(0, 1_000_000), "distance_m": inputs.DISTANCE_M})
SEM = Record(
    {
        **_SITE,
        "duration_hours": Number(0.01, 1000, "h"),
        "measured_leq_db": _LEVELS,
        "vehicles": Rows(COUNTED, MAX_EVENTS, 1),
    }
)


def surface_from_spb(data: Data) -> dict[str, Any]:
    """The correction that makes the model's event levels add up to the measured ones. Raises ``InputError``."""
    data = SPB.parse(data)
    events = data["events"]
    speed_kmh = np.array([event["speed_kmh"] for event in events])
    to_event = to_energy(EVENT_CONSTANT_DB + AIR_ABSORPTION_DB[7.5]) / speed_kmh[:, None]  # equation 15.2
    warnings = [FEW_EVENTS.at("events", count=len(events))] if len(events) < ENOUGH_EVENTS else []
    if outside := int((np.abs(speed_kmh / speed_kmh.mean() - 1) > SPEED_SPREAD).sum()):
        warnings.append(SPEEDS_SPREAD.at("events", count=outside))
    if len({event["category"] for event in events}) > 1:
        warnings.append(MIXED.at("events"))
    measured = to_energy([event["event_level_db"] for event in events]).mean(axis=0)
    return _solved("SPB", "events", measured, *_modelled(data, events, to_event / len(events)), warnings)


def surface_from_sem(data: Data) -> dict[str, Any]:
    """The correction that makes the model's Leq near the road equal the measured one. Raises ``InputError``."""
    data = SEM.parse(data)
    rows = data["vehicles"]
    counts, speed_kmh = (np.array([row[key] for row in rows]) for key in ("count", "speed_kmh"))
    per_metre = sources.vehicles_per_metre(counts / data["duration_hours"], speed_kmh)
    to_leq = per_metre[:, None] * np.array([sources.near_road_factor(row["distance_m"]) for row in rows])
    warnings = [FEW_VEHICLES.at("vehicles", count=float(counts.sum()))] if counts.sum() < ENOUGH_VEHICLES else []
    return _solved(
        "SEM", "measured_leq_db", to_energy(data["measured_leq_db"]), *_modelled(data, rows, to_leq), warnings
    )


def _modelled(site: Data, rows: list[Data], factor: Floats) -> tuple[Floats, Floats]:
    """Propulsion and rolling noise at the microphone, on the reference surface and at an elevation of 0°."""
    gradient, temperature = (
        np.array([site[key] if row[key] is None else row[key] for row in rows])
        for key in ("gradient_percent", "air_temperature_celsius")
    )
    powers = sources.vehicle_powers(np.array([row["speed_kmh"] for row in rows]), gradient, temperature)
    chosen = [CATEGORIES.index(row["category"]) for row in rows], np.arange(len(rows))
    propulsion, rolling = ((power[chosen] * factor).sum(axis=0) for power in powers)
    return propulsion, rolling


def _solved(
    method: str, field: str, measured: Floats, propulsion: Floats, rolling: Floats, warnings: list[Message]
) -> dict[str, Any]:
    bands = np.array(THIRD_OCTAVES.bands)
    correction_db = to_level(measured - propulsion) - to_level(rolling)
    solved = CORRECTION_DB.accepts(correction_db)
    if not solved.any():
        raise InputError(NOTHING_SOLVED.at(field))
    unstable = solved & (ratio(propulsion, measured) > UNSTABLE_SHARE)
    for message, flagged in ((NO_SOLUTION, ~solved), (UNSTABLE, unstable)):
        if flagged.any():
            warnings.append(message.at(field, bands=bands[flagged].tolist()))
    filled_db = np.interp(np.arange(len(bands)), np.flatnonzero(solved), correction_db[solved])
    return {
        **provenance(),
        "method": method,
        "frequencies_hz": THIRD_OCTAVES.bands,
        "surface_correction_db": np.where(solved, correction_db, np.nan),
        "band_status": np.where(solved, np.where(unstable, "unstable", "ok"), "no_solution").tolist(),
        "measured_db": to_level(measured),
        "propulsion_db": to_level(propulsion),
        "rolling_db": to_level(rolling),
        "template": {
            "description": f"{method} ({EDITION})",
            "estimated": not solved.all(),
            "surface_correction_db": filled_db.tolist(),
        },
        "warnings": warnings,
        "estimates": [],
    }
