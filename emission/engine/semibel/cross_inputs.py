"""The JSON input of a cross-section of a straight line.

Offsets run across the line from the middle of the track bed. Heights count from the ground at their place.
"""

from dataclasses import replace
from itertools import combinations

from emission.engine.fields import Choice, Data, Number, Reading, Record, Rows, Version, join
from emission.engine.messages import Message
from emission.engine.metadata import METADATA
from emission.engine.semibel import inputs
from emission.engine.semibel.geometry import TOUCH_M
from emission.engine.semibel.inputs import BUSINESS, NAME, REFLECTION_LOSS_DB
from emission.engine.semibel.layout import BED_SLOPE_M, base_profile, bed_width_m, berm_feet, expand
from emission.engine.semibel.traffic import TRACK_EMISSION, TRAINS, check_traffic
from emission.language import N_

MAX_TRACKS = 8
MAX_BARRIERS = 4
MAX_RECEIVERS = 40
MAX_OFFSET_M = 1000
WALL_CLEARANCE_M = 1.0

OFF_THE_BED = Message(
    "off_the_bed",
    N_("This track is not on the track bed, which is {width} m wide; widen the bed, or leave its width empty."),
)
NARROW_FORMATION = Message(
    "out_of_range", N_("The formation must hold the track bed; enter at least {minimum} m, or leave it empty.")
)
ON_A_TRACK = Message("on_a_track", N_("This stands on track {number}; move it at least {minimum} m from the axis."))
BERM_WIDTH = Message("missing", N_("A berm needs a base that is wider than its crest."))
BERM_ON_A_BREAK = Message(
    "berm_on_a_break",
    N_(
        "The base of the berm reaches over the track bed or the edge of a slope, at {offset} m; move it or make it "
        "narrower."
    ),
)
BERMS_OVERLAP = Message("berms_overlap", N_("This berm overlaps another; move it or make it narrower."))
BERM_REFLECTS = Message("berm_reflects", N_("A berm does not reflect; leave the reflection loss empty."))
NOT_OPPOSITE = Message(
    "not_opposite",
    N_("The facade must stand beyond all tracks, on the other side than the receivers; change the sign of its offset."),
)

OFFSET_M = Number(-MAX_OFFSET_M, MAX_OFFSET_M, "m", note=N_("From the middle of the track bed; negative to the left."))
_ABOVE_GROUND = N_("Above the ground at its place.")
_LENGTH_M = Number(
    1, 10_000, "m", default=None, note=N_("Centred on the cross-section. Empty is as long as the tracks.")
)

_EARTHWORK = Record(
    {
        "earthwork_kind": Choice(("embankment", "cutting"), "earthwork_kind"),
        "height_m": Number(0.1, 50, "m", note=N_("Between the formation and the natural ground.")),
        "formation_width_m": Number(
            2, 300, "m", default=None, note=N_("Empty is 1 m wider than the track bed on each side.")
        ),
        "slope_width_m": Number(
            0.1, 200, "m", default=None, note=N_("Of one slope, in plan. Empty is a slope of 2:3.")
        ),
    },
    default=None,
)
BARRIER = Record(
    {
        "name": NAME,
        "barrier_kind": Choice(("wall", "berm"), "barrier_kind", default="wall"),
        "offset_m": OFFSET_M,
        "height_m": Number(0.1, 30, "m", note=_ABOVE_GROUND),
        "length_m": _LENGTH_M,
        "base_width_m": Number(0.5, 200, "m", default=None, note=N_("Only for a berm.")),
        "crest_width_m": Number(0, 100, "m", default=0.0, note=N_("Only for a berm.")),
        "reflection_loss_db": REFLECTION_LOSS_DB,
    }
)
_FACADE = Record(
    {
        "offset_m": OFFSET_M,
        "height_m": Number(0.1, 200, "m", note=_ABOVE_GROUND),
        "length_m": _LENGTH_M,
        "reflection_loss_db": replace(REFLECTION_LOSS_DB, default=1.0, note=N_("The test tasks use 1 dB.")),
    },
    default=None,
)
_RECEIVER = Record(
    {"name": NAME, "offset_m": OFFSET_M, "height_m": Number(0, 200, "m", note=_ABOVE_GROUND), "business": BUSINESS}
)


def _ground_problems(data: Data) -> list[Message]:
    width_m, earthwork = bed_width_m(data), data["earthwork"]
    problems = [
        OFF_THE_BED.at(f"tracks.{index}.offset_m", width=width_m)
        for index, track in enumerate(data["tracks"])
        if abs(track["offset_m"]) >= width_m / 2
    ]
    least_m = round(width_m + 2 * BED_SLOPE_M, 6)
    if earthwork and earthwork["formation_width_m"] is not None and earthwork["formation_width_m"] < least_m:
        problems.append(NARROW_FORMATION.at("earthwork.formation_width_m", minimum=least_m))
    return problems


def _barrier_problems(data: Data) -> list[Message]:
    problems, feet = [], {}
    for index, barrier in enumerate(data["barriers"]):
        field = f"barriers.{index}"
        if barrier["barrier_kind"] == "wall":
            problems += _on_a_track(data, barrier, field)
            continue
        if barrier["reflection_loss_db"] is not None:
            problems.append(BERM_REFLECTS.at(f"{field}.reflection_loss_db"))
        if (barrier["base_width_m"] or 0) <= barrier["crest_width_m"]:
            problems.append(BERM_WIDTH.at(f"{field}.base_width_m"))
            continue
        left_m, right_m = feet[field] = berm_feet(barrier)
        covered = [x_m for x_m, _ in base_profile(data) if left_m + TOUCH_M < x_m < right_m - TOUCH_M]
        if covered or abs(barrier["offset_m"]) < bed_width_m(data) / 2:
            problems.append(BERM_ON_A_BREAK.at(f"{field}.offset_m", offset=(covered or [barrier["offset_m"]])[0]))
    for (_, one), (field, other) in combinations(feet.items(), 2):
        if min(one[1], other[1]) - max(one[0], other[0]) > TOUCH_M:
            problems.append(BERMS_OVERLAP.at(f"{field}.offset_m"))
    return problems


def _on_a_track(data: Data, wall: Data, field: str) -> list[Message]:
    return [
        ON_A_TRACK.at(f"{field}.offset_m", number=number, minimum=WALL_CLEARANCE_M)
        for number, track in enumerate(data["tracks"], start=1)
        if abs(track["offset_m"] - wall["offset_m"]) < WALL_CLEARANCE_M - TOUCH_M
    ][:1]


def _facade_problems(data: Data) -> list[Message]:
    """A facade on the receivers' side would screen them, which a lost minus sign must not bring about."""
    if not (facade := data["facade"]):
        return []
    tracks = [track["offset_m"] - facade["offset_m"] for track in data["tracks"]]
    receivers = [receiver["offset_m"] - facade["offset_m"] for receiver in data["receivers"]]
    if min(tracks + receivers) < 0 < max(tracks + receivers):
        return [NOT_OPPOSITE.at("facade.offset_m")]
    return _on_a_track(data, facade, "facade")


def _check(data: Data, path: str, reading: Reading) -> None:
    check_traffic(data, path, reading)
    problems = _ground_problems(data) + _barrier_problems(data) + _facade_problems(data)
    for problem in problems or inputs.source_line_problems(expand(data)):
        reading.refuse(problem, join(path, problem.field))


_TRACK = Record({"name": NAME, "offset_m": replace(OFFSET_M, minimum=-100, maximum=100), **TRACK_EMISSION})
CROSS_SECTION = Record(
    {
        "version": Version(),
        "metadata": METADATA,
        "sensitivity_level": inputs.SENSITIVITY,
        "reflections": inputs.REFLECTIONS,
        "track_length_m": Number(
            10, 10_000, "m", default=1000.0, note=N_("Centred on the cross-section. The test tasks use 1000 m.")
        ),
        "bed_width_m": Number(2, 250, "m", default=None, note=N_("Empty reaches 1.6 m beyond the outermost axis.")),
        "bed_height_m": Number(0, 3, "m", default=0.8, note=N_("From the formation to the top of the rail.")),
        "earthwork": _EARTHWORK,
        "facade": _FACADE,
        "tracks": Rows(_TRACK, MAX_TRACKS, 1),
        "trains": TRAINS,
        "barriers": Rows(BARRIER, MAX_BARRIERS, default=[]),
        "receivers": Rows(_RECEIVER, MAX_RECEIVERS, 1),
    },
    _check,
)
