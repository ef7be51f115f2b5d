"""What a road's result must say about itself, on the page and in a list alike."""

from emission.engine.catalogue import Catalogue
from emission.engine.fields import Data
from emission.engine.messages import Message
from emission.engine.sonroad import sources
from emission.engine.sonroad.constants import UNCERTAINTY_DB
from emission.engine.sonroad.converter import converted_rows, limit_kmh
from emission.engine.sonroad.kinds import SURFACE, surface_notices
from emission.engine.sonroad.road_types import TOP_SPEED_KMH
from emission.language import N_

UNCERTAINTY = Message(
    "uncertainty",
    N_("The report gives a standard deviation of {value} dB(A) for complete inputs, a dry road and steady driving."),
).at(value=UNCERTAINTY_DB)
EMISSION_ONLY = Message(
    "emission_only", N_("These are emission levels. Limit values apply at a receiver, never to them.")
)
EDITION_2018 = Message(
    "edition_2018",
    N_("This is sonROAD18 as in the 2018 report. Empa's later additions and web application may give other levels."),
)

NO_TRAFFIC = Message("no_traffic", N_("No motor vehicle runs in this period."))
CONVERTED = Message(
    "converted",
    N_("The traffic by category is estimated from the daily traffic, with the mean shares of the road type."),
)
PREFILLED = Message(
    "converted",
    N_("The lanes count, not the daily traffic. Rows that still hold the converter's estimate from it: {count}."),
)
AT_THE_LIMIT = Message("signalled_speed", N_("All vehicles are assumed to drive at {value} km/h."))
HEAVY_SLOWER = Message(
    "signalled_speed",
    N_(
        "Vehicles are assumed to drive at {value} km/h, but buses at 100 km/h at most, and lorries and all with a "
        "trailer at 80 km/h."
    ),
)
FAST_LORRIES = Message(
    "fast_lorries",
    N_("Lorries are calculated at {value} km/h too. Let heavy vehicles drive slower for a more realistic level."),
)
STEEP = Message("steep", N_("The model's gradient correction stops growing at 12 %, so this slope counts as 12 %."))
FLAT_CORRECTION = Message(
    "flat_correction", N_("The surface has one correction of {value} dB for all bands, a stopgap for a spectrum.")
)
ONE_DISTANCE = Message("one_distance", N_("Lanes without a distance of their own are all taken to be {value} m away."))


def condition_notices(data: Data, catalogue: Catalogue, surfaces: list[str]) -> dict[str, list[Message]]:
    warnings, estimates = surface_notices(catalogue.get(SURFACE, surface) for surface in surfaces)
    if abs(data.get("gradient_percent", 0)) > sources.STEEPEST_PERCENT:
        warnings.append(STEEP.at("gradient_percent"))
    if data["surface_offset_db"]:
        estimates.append(FLAT_CORRECTION.at("surface_offset_db", value=data["surface_offset_db"]))
    return {"warnings": warnings, "estimates": estimates}


def quick_notices(data: Data, catalogue: Catalogue) -> dict[str, list[Message]]:
    """Of a road with the quick entry."""
    notices, limit = condition_notices(data, catalogue, [data["surface"]]), limit_kmh(data)
    fast = limit > TOP_SPEED_KMH.min()
    speeds = HEAVY_SLOWER if fast and data["slower_heavy"] else AT_THE_LIMIT
    notices["estimates"] += [CONVERTED.at("road_type"), speeds.at("speed_limit_kmh", value=limit)]
    if fast and not data["slower_heavy"]:
        notices["warnings"].append(FAST_LORRIES.at("slower_heavy", value=limit))
    return notices


def road_notices(data: Data, lanes: list[Data], catalogue: Catalogue) -> dict[str, list[Message]]:
    """``lanes`` are those that count: the active ones, or the converter's."""
    if data["entry"] == "quick":
        notices = quick_notices(data, catalogue)
    else:
        notices = condition_notices(data, catalogue, [lane["surface"] or data["surface"] for lane in lanes])
        if data["road_type"] and data["dtv"] is not None:
            notices["estimates"].append(PREFILLED.at("lanes", count=converted_rows(data, lanes)))
    if data["distance_m"] and sum(lane["distance_m"] is None for lane in lanes) > 1:
        notices["estimates"].append(ONE_DISTANCE.at("distance_m", value=data["distance_m"]))
    return notices
