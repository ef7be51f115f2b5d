"""The full JSON input, and the rules across its fields."""

import math
from dataclasses import replace

from emission.engine.cnossos.editions import EDITIONS
from emission.engine.cnossos.kinds import (
    PROPERTIES,
    RAIL_ROUGHNESS,
    TRACK_TRANSFER,
    TRACTION,
    WHEEL_ROUGHNESS,
    WHEEL_TRANSFER,
)
from emission.engine.fields import (
    Choice,
    Data,
    Field,
    Flag,
    Number,
    Reading,
    Record,
    Reference,
    Rows,
    Text,
    Version,
    join,
)
from emission.engine.messages import Message
from emission.engine.metadata import METADATA
from emission.engine.sonrail.inputs import SECTION
from emission.engine.sonrail.kinds import SERIES
from emission.language import N_

PERIODS = ("day", "evening", "night")
MAX_ROWS = 2000
MAX_SPEED_KMH = 500

NOT_THIS_SPECTRUM = Message(
    "spectrum_does_not_fit",
    N_(
        "“{entry}” does not describe this choice. Choose a spectrum that does; for slab or embedded track, poor or "
        "bad rails and any measure, Appendix G has none, so add a template of your own."
    ),
)
NO_BRIDGE_CONSTANT = Message(
    "bridge_constant_missing",
    N_("Appendix G has no constant for this bridge with this track. Choose the other bridge type and enter your own."),
)
OWN_BRIDGE_CONSTANT = Message(
    "bridge_constant", N_("The bridge type “other” needs a constant of your own, and only that type takes one.")
)
NOT_A_WHOLE_DAY = Message("period_hours", N_("Day, evening and night add up to {value} h; they must make 24 h."))

EDITION = Choice(tuple(EDITIONS), note=N_("Only the edition of 2018 is built in; the one in force is that of 2021."))
SPEED_KMH = Number(0.1, MAX_SPEED_KMH, "km/h")
PER_HOUR = Number(0, 100_000, "1/h", note=N_("Vehicles, not trains, in a mean hour of the period."))
IDLING_HOURS = Number(0, 10_000, "h", note=N_("The idling time of all these vehicles together, within the period."))
SECTION_LENGTH_M = Number(1, 100_000, "m", note=N_("The length of track that the idling noise is spread over."))

TRACK_FIELDS: dict[str, Field] = {
    "track_transfer": Reference(TRACK_TRANSFER),
    "rail_roughness": Reference(RAIL_ROUGHNESS),
    "joints_per_100m": Number(0, 100, default=0.0, note=N_("Joints, switches and crossings; 1 for jointed track.")),
    "radius_m": Number(1, math.inf, "m", default=None, note=N_("Empty is straight. Curves below 500 m squeal.")),
    "curve_length_m": Number(0, 100_000, "m", default=None, note=N_("Empty means at least 50 m.")),
    "bridge": Choice(("concrete_or_masonry", "steel_ballasted", "other"), "cnossos_bridge", default=None),
    "bridge_db": Number(0, 30, "dB", default=None, note=N_("Your own constant, for the bridge type “other”.")),
}
VEHICLE_FIELDS: dict[str, Field] = {
    "vehicle_type": Choice(tuple("hmpcdeao"), "cnossos_type"),
    "axles": Number(1, 200, whole=True),
    "wheel_roughness": Reference(WHEEL_ROUGHNESS),
    "contact_filter": Choice(
        (
            "load_50kn_wheel_360mm",
            "load_50kn_wheel_680mm",
            "load_25kn_wheel_920mm",
            "load_50kn_wheel_920mm",
            "load_100kn_wheel_920mm",
        ),
        "contact_filter",
    ),
    "wheel_transfer": Reference(WHEEL_TRANSFER),
    "traction": Reference(TRACTION, default=None, note=N_("Empty for a vehicle without power.")),
}
DIRECTION_FIELDS: dict[str, Field] = {
    "phi_deg": Number(-360, 360, "°", default=90.0, note=N_("From the direction of travel; 90° is abeam.")),
    "psi_deg": Number(-90, 90, "°", default=0.0, note=N_("Above the horizontal.")),
}


def _declared(*keys: str) -> dict[str, Field]:
    note = N_("Empty takes it from the chosen spectrum. If given, the spectrum must agree.")
    return {key: replace(PROPERTIES[key], default=None, note=note) for key in keys}


def _check_declared(data: Data, key: str, spectrum: Field, spectrum_key: str, path: str, reading: Reading) -> None:
    assert isinstance(spectrum, Reference)
    entry = reading.catalogue.get(spectrum.kind, data[spectrum_key])
    if data[key] not in (None, entry.data[key]):
        reading.refuse(NOT_THIS_SPECTRUM, join(path, key), entry=entry)


def _check_row(row: Data, path: str, reading: Reading) -> None:
    _check_declared(row, "wheel_measure", VEHICLE_FIELDS["wheel_transfer"], "wheel_transfer", path, reading)


def bridge_problem(bridge: str | None, has_constant: bool, track_base: str) -> Message | None:
    if (bridge == "other") != has_constant:
        return OWN_BRIDGE_CONSTANT.at("bridge_db")
    return NO_BRIDGE_CONSTANT.at("bridge") if bridge == "steel_ballasted" and track_base != "ballast" else None


def check_bridge(track: Data, path: str, reading: Reading) -> None:
    base = reading.catalogue.get(TRACK_TRANSFER, track["track_transfer"]).data["track_base"]
    if problem := bridge_problem(track["bridge"], track["bridge_db"] is not None, base):
        reading.refuse(problem, join(path, problem.field))


_DESCRIBED_BY = {"track_base": "track_transfer", "roughness_class": "rail_roughness", "track_measure": "track_transfer"}


def _check_railway(data: Data, path: str, reading: Reading) -> None:
    for key, spectrum_key in _DESCRIBED_BY.items():
        _check_declared(data, key, TRACK_FIELDS[spectrum_key], spectrum_key, path, reading)
    check_bridge(data, path, reading)
    if not math.isclose(hours := sum(data[f"hours_{period}"] for period in PERIODS), 24):
        reading.refuse(NOT_A_WHOLE_DAY, join(path, "hours_day"), value=hours)


_ROW: dict[str, Field] = {"active": Flag(default=True), "name": Text(default="")}
_OTHER_SPEED = replace(SPEED_KMH, default=None, note=N_("Empty means the same as by day."))
RUNNING_ROW = Record(
    {
        **_ROW,
        **VEHICLE_FIELDS,
        **_declared("wheel_measure"),
        **{f"per_hour_{period}": PER_HOUR for period in PERIODS},
        "speed_kmh": SPEED_KMH,
        "speed_evening_kmh": _OTHER_SPEED,
        "speed_night_kmh": _OTHER_SPEED,
        "series": Reference(SERIES, default=None, note=N_("The sonRAIL series that a proposed row stands for.")),
    },
    _check_row,
)
IDLING_ROW = Record(
    {
        **_ROW,
        "traction": Reference(TRACTION),
        **{f"idling_hours_{period}": IDLING_HOURS for period in PERIODS},
        "section_length_m": SECTION_LENGTH_M,
    }
)
RAILWAY = Record(
    {
        "version": Version(),
        "edition": EDITION,
        **TRACK_FIELDS,
        **_declared(*_DESCRIBED_BY),
        **DIRECTION_FIELDS,
        **{
            f"hours_{period}": Number(1, 22, "h", default=hours)
            for period, hours in zip(PERIODS, (12.0, 4.0, 8.0), strict=True)
        },
        "metadata": METADATA,
        "running": Rows(RUNNING_ROW, MAX_ROWS, default=[]),
        "idling": Rows(IDLING_ROW, MAX_ROWS, default=[]),
        "section": replace(
            SECTION, default=None, note=N_("The sonRAIL section to compare with. It changes no CNOSSOS-EU level.")
        ),
    },
    _check_railway,
)
WITH_SECTION = replace(RAILWAY, fields={**RAILWAY.fields, "section": SECTION})
