"""A sonRAIL section as a CNOSSOS-EU input, and the two models side by side. The mapping is our judgement."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from emission.engine import lsv
from emission.engine.bands import THIRD_OCTAVES
from emission.engine.catalogue import Catalogue, Entry
from emission.engine.cnossos import kinds
from emission.engine.cnossos.editions import EDITIONS
from emission.engine.cnossos.inputs import RAILWAY
from emission.engine.cnossos.traffic import railway_result
from emission.engine.fields import Data
from emission.engine.levels import Floats, to_energy, to_level
from emission.engine.messages import Message
from emission.engine.sonrail.constants import A_WEIGHTING, FREQUENCIES
from emission.engine.sonrail.inputs import SECTION
from emission.engine.sonrail.kinds import BRIDGE, RAIL_ROUGHNESS, SERIES, TRACK
from emission.engine.sonrail.traffic import section_result
from emission.language import N_

TAKEN_AS = Message("mapped", N_("“{entry}” is taken as “{counterpart}”."))
NO_COUNTERPART = Message(
    "no_counterpart",
    N_(
        "Appendix G has nothing like “{entry}”. “{counterpart}” stands in for it; a template of your own would be "
        "better."
    ),
)
CONCRETE_BRIDGE = Message("mapped", N_("“{entry}” is taken as a concrete or masonry bridge."))
STEEL_BRIDGE = Message("mapped", N_("“{entry}” is taken as a steel bridge with ballast."))
OTHER_BRIDGE = Message(
    "no_counterpart",
    N_(
        "Appendix G has no constant for “{entry}”. That of a steel bridge with ballast stands in for it, and may be "
        "too low."
    ),
)
SWITCH = Message(
    "mapped", N_("The switch is taken as one joint per 100 m. sonRAIL puts all its impact noise into a segment of 1 m.")
)
NO_JOINTS = Message("mapped", N_("The rail is taken as welded, without joints."))
CURVE = Message("mapped", N_("The curve is taken to be at least 50 m long."))
EVENING = Message(
    "mapped", N_("The traffic from 06 to 22 h is spread evenly over a day of 12 h and an evening of 4 h.")
)
VEHICLE_TYPE = Message("mapped", N_("“{entry}” is taken as vehicle type {value}, from its category."))
BRAKE = Message("mapped", N_("The wheel roughness of “{entry}” is taken as “{counterpart}”, from its brake."))
NO_BRAKE = Message("no_counterpart", N_("“{entry}” names no brake; “{counterpart}” stands in for it."))
WHEEL = Message("mapped", N_("The wheel of “{entry}” is taken as “{counterpart}”."))
LOAD = Message("mapped", N_("The contact filter of “{entry}” is taken as that of {value} kN on a wheel of 920 mm."))
POWERED = Message("mapped", N_("Each vehicle “{entry}” gets the traction noise “{counterpart}”."))
UNPOWERED = Message("mapped", N_("“{entry}” gets no traction noise."))
FLATS = Message("no_counterpart", N_("CNOSSOS-EU has no wheel flats, so those of “{entry}” are left out."))
BASIS = Message(
    "comparison_basis",
    N_(
        "Both spectra are A-weighted sound power per metre from 100 Hz to 8 kHz, summed over all source heights, "
        "without ground effect. CNOSSOS-EU is taken abeam and horizontally, with day and evening averaged into one "
        "day. The models radiate and propagate differently, so the difference is not that at a receiver."
    ),
)

_ROUGHNESS = {"smooth": "iso_3095_2013", "tsi": "iso_3095_2013", "average": "average_network"}
_TRACKS = {
    "monoUIC54": "monoblock_hard",
    "monoUIC60": "monoblock_hard",
    "monoUIC60_softpad": "monoblock_soft",
    "biUIC54": "biblock_hard",
    "woodUIC54": "wooden",
    "woodUIC60": "wooden",
}
_BRAKES = {"disc": "disc", "composite": "composite", "sinter": "composite", "cast_iron": "cast_iron"}
_CATEGORIES = {  # type, load in kN, wheel, traction
    "locomotive": ("e", 100, "wheel_1200mm", "electric_loco"),
    "multiple_unit": ("m", 50, "wheel_920mm", "electric_multiple_unit"),
    "coach": ("p", 50, "wheel_920mm", None),
    "freight_wagon": ("a", 100, "wheel_920mm", None),
    "general": ("o", 50, "wheel_920mm", None),
}
_COMMON_BANDS = [THIRD_OCTAVES.bands.index(band) for band in FREQUENCIES.bands]

Assumed = tuple[str, Any, Message]  # a field, its value, and why


def propose(section: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """The ``input`` that matches a sonRAIL section, and the ``assumptions``, whose fields point into that input."""
    catalogue = catalogue or Catalogue()
    section = SECTION.parse(section, catalogue)
    data: Data = {"edition": "2018", "radius_m": section["radius_m"], "metadata": section["metadata"], "running": []}
    assumptions = []
    for key, value, message in _track(section, catalogue):
        data[key] = value
        assumptions.append(message.at(key))
    for number, (series, flats, row) in enumerate(_traffic(section, catalogue)):
        data["running"].append(row)
        for key, value, message in _vehicle(series):
            row[key] = value
            assumptions.append(message.at(f"running.{number}.{key}", entry=series))
        if flats:
            assumptions.append(FLATS.at(f"running.{number}.wheel_roughness", entry=series))
    if data["running"]:
        assumptions.append(EVENING.at("running.0.per_hour_evening"))
    return {"input": RAILWAY.parse(data, catalogue), "assumptions": assumptions}


def _track(section: Data, catalogue: Catalogue) -> Iterator[Assumed]:
    for key, kind, entry, known, stand_in in (
        ("track_transfer", kinds.TRACK_TRANSFER, catalogue.get(TRACK, section["track"]), _TRACKS, "monoblock_hard"),
        (
            "rail_roughness",
            kinds.RAIL_ROUGHNESS,
            catalogue.get(RAIL_ROUGHNESS, section["rail_roughness"]),
            _ROUGHNESS,
            "average_network",
        ),
    ):
        counterpart = kind.builtin[known.get(entry.id, stand_in)]
        message = TAKEN_AS if entry.id in known else NO_COUNTERPART
        yield key, counterpart.id, message.at(entry=entry, counterpart=counterpart)
    yield ("joints_per_100m", 1, SWITCH) if section["switch"] else ("joints_per_100m", 0, NO_JOINTS)
    if section["radius_m"] is not None:
        yield "curve_length_m", None, CURVE
    if section["bridge"]:
        bridge = catalogue.get(BRIDGE, section["bridge"])
        if bridge.id.startswith("Concrete"):
            yield "bridge", "concrete_or_masonry", CONCRETE_BRIDGE.at(entry=bridge)
        else:
            ballasted = not bridge.own and bridge.id.endswith("(b)")
            yield "bridge", "steel_ballasted", (STEEL_BRIDGE if ballasted else OTHER_BRIDGE).at(entry=bridge)


def _traffic(section: Data, catalogue: Catalogue) -> Iterator[tuple[Entry, bool, Data]]:
    """One row for all vehicles of the same series, axles and speeds, and whether any of them has flats."""
    per_hour: dict[tuple[Any, ...], Floats] = {}
    with_flats = set()
    for train in (train for train in section["trains"] if train["active"]):
        trains_per_hour = np.array([train["trains_day"], train["trains_night"]]) / lsv.PERIOD_HOURS
        for row in (row for row in train["vehicles"] if row["active"] and row["count"]):
            series = catalogue.get(SERIES, row["series"])
            key = series, row["axles"] or series.data["axles"], train["speed_kmh"], train["speed_night_kmh"]
            per_hour[key] = per_hour.get(key, 0) + row["count"] * trains_per_hour
            if row["flats_percent"]:
                with_flats.add(key)
    for key, (day, night) in per_hour.items():
        series, axles, speed_kmh, speed_night_kmh = key
        row = {"name": series.short_name, "axles": axles, "speed_kmh": speed_kmh, "speed_night_kmh": speed_night_kmh}
        yield series, key in with_flats, row | {"per_hour_day": day, "per_hour_evening": day, "per_hour_night": night}


def _vehicle(series: Entry) -> Iterator[Assumed]:
    vehicle_type, load_kn, wheel, traction = _CATEGORIES[series.data["category"]]
    roughness = kinds.WHEEL_ROUGHNESS.builtin[_BRAKES.get(series.data["brake"], "composite")]
    yield "vehicle_type", vehicle_type, VEHICLE_TYPE.at(value=vehicle_type)
    yield "wheel_roughness", roughness.id, (BRAKE if series.data["brake"] else NO_BRAKE).at(counterpart=roughness)
    yield "contact_filter", f"load_{load_kn}kn_wheel_920mm", LOAD.at(value=load_kn)
    yield "wheel_transfer", wheel, WHEEL.at(counterpart=kinds.WHEEL_TRANSFER.builtin[wheel])
    yield "traction", traction, POWERED.at(counterpart=kinds.TRACTION.builtin[traction]) if traction else UNPOWERED


def compare(section: Data, railway: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """The line power of a sonRAIL section and of a CNOSSOS-EU input, by day and by night, on the ``basis`` given."""
    catalogue = catalogue or Catalogue()
    railway = RAILWAY.parse(railway, catalogue) | {"phi_deg": 90.0, "psi_deg": 0.0}
    swiss, european = section_result(SECTION.parse(section, catalogue), catalogue), railway_result(railway, catalogue)
    result = EDITIONS[railway["edition"]].provenance()
    for period, parts in (("day", ("day", "evening")), ("night", ("night",))):
        totals = [european[part]["total"] for part in parts]
        powers = [to_energy(total["third_octave_db"]) if total else np.zeros(len(THIRD_OCTAVES)) for total in totals]
        mean = np.average(powers, axis=0, weights=[european[part]["hours"] for part in parts])
        weighted = {
            "sonrail": to_energy(swiss[period]["spectra"]["lwa"]["bands"]["total"]),
            "cnossos": mean[_COMMON_BANDS] * A_WEIGHTING,
        }
        result[period] = {
            model: {"third_octave_dba": to_level(power), "total_dba": float(to_level(power.sum()))}
            if power.any()
            else None
            for model, power in weighted.items()
        }
        result[period]["difference_db"] = float(
            to_level(weighted["cnossos"].sum()) - to_level(weighted["sonrail"].sum())
        )
    return result | {
        "frequencies_hz": FREQUENCIES.bands,
        "basis": BASIS,
        "warnings": european["warnings"] + [message.at() for message in swiss["warnings"]],
        "estimates": european["estimates"] + swiss["estimates"],
    }
