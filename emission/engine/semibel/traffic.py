"""What runs on the tracks, in a general scene and in a cross-section alike: its input fields and its emission."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from emission.engine import lsv
from emission.engine.catalogue import Catalogue
from emission.engine.fields import Choice, Data, Field, Flag, Number, Reading, Record, Rows, Text, join
from emission.engine.levels import Floats, sum_by, to_energy, to_level
from emission.engine.messages import Message
from emission.engine.semibel import notices
from emission.engine.semibel.formulas import CLASSES, SPEED_FACTOR, emission_energy
from emission.engine.sonrail.inputs import MAX_TRAINS, SECTION, TRAINS_PER_PERIOD
from emission.engine.sonrail.kinds import SEMIBEL_CLASSES, SERVICE
from emission.engine.sonrail.microphone import TO_ONE_METRE_DB
from emission.engine.sonrail.notices import MARGIN
from emission.engine.sonrail.traffic import section_result
from emission.language import N_

MAX_TRACKS = 20
MAX_PARTS = 20

NO_SUCH_TRACK = Message("no_such_track", N_("There is no track {value}; enter a number from 1 to {maximum}."))
NO_EMISSION = Message(
    "missing", N_("This track has no emission; give it trains, a level Leq,e, a sonRAIL section or shunting.")
)
TWO_SOURCES = Message(
    "ambiguous_source", N_("This track has more than one source of emission; choose the one that counts.")
)
NO_SECTION = Message("missing", N_("The emission is to come from a sonRAIL section; choose one."))
ONLY_AN_ID = Message(
    "section_not_copied",
    N_(
        "The id only notes where a section came from, and fetches nothing. Copy the input of the saved section into "
        "this track's “section”."
    ),
)
SWITCH = Message(
    "switch_as_source", N_("The level of a switch holds for 1 m of track only; choose a section without a switch.")
)
LEVEL_MISSING = Message("missing", N_("This period has trains, so it needs their level Leq,e."))
TRAINS_MISSING = Message(
    "missing", N_("This period has a level Leq,e, so K1 needs its number of trains; enter more than 0.")
)
SHUNTING_MISSING = Message("missing", N_("Shunting needs a level by day, by night or both."))
UNUSED = Message(
    "unused_emission",
    N_(
        "Some of its traffic or corrections belong to another source of emission than the chosen one, and do not count."
    ),
)
SILENT = Message("silent_track", N_("Nothing runs on it."))

EMISSION_DB = Number(0, 130, "dB(A)", default=None, note=N_("At 1 m from the axis, without F, K1 and K2."))
_TYPED_TRAINS = replace(
    TRAINS_PER_PERIOD, default=None, note=N_("Only with a typed Leq,e: the trains of the whole period.")
)
_TOP_SPEED_KMH = Number(
    10, 250, "km/h", note=N_("v max. SEMIBEL takes 90 % of it for passenger and 80 % for freight trains.")
)


def _check_shunting(shunting: Data, path: str, reading: Reading) -> None:
    if shunting["leq_e_day"] is None and shunting["leq_e_night"] is None:
        reading.refuse(SHUNTING_MISSING, join(path, "leq_e_day"))


TRACK_EMISSION: dict[str, Field] = {
    "emission_source": Choice(
        ("formula", "level", "section"),
        "emission_source",
        default=None,
        note=N_("Empty takes the one that is filled in."),
    ),
    "f_db": Number(
        -20, 20, "dB", default=0.0, note=N_("Added to the formula or to a typed Leq,e, not to a sonRAIL section.")
    ),
    "leq_e_day": EMISSION_DB,
    "leq_e_night": EMISSION_DB,
    "trains_day": _TYPED_TRAINS,
    "trains_night": _TYPED_TRAINS,
    "section": replace(SECTION, default=None),
    "section_name": Text(default=""),
    "section_id": Text(default="", note=N_("Only notes which saved section was copied; it is never looked up.")),
    "shunting": Record(
        {
            "leq_e_day": EMISSION_DB,
            "leq_e_night": EMISSION_DB,
            "audibility": Choice(lsv.AUDIBILITIES, "audibility", note=N_("Of impulses, tones and squeal.")),
            "occurrence": Choice(lsv.OCCURRENCES, "occurrence", note=N_("Of impulses, tones and squeal.")),
        },
        _check_shunting,
        default=None,
    ),
}

_PART = Record(
    {
        "semibel_class": Choice(SEMIBEL_CLASSES),
        "length_m": Number(1, 2000, "m", note=N_("Of all vehicles of this class in one train.")),
    }
)
TRAINS = Rows(
    Record(
        {
            "active": Flag(default=True),
            "name": Text(default=""),
            "track_number": Number(
                1,
                MAX_TRACKS,
                whole=True,
                default=None,
                note=N_("Counted from 1. It may be empty if there is one track."),
            ),
            "service": Choice(SERVICE.options, SERVICE.group),
            "trains_day": TRAINS_PER_PERIOD,
            "trains_night": TRAINS_PER_PERIOD,
            "max_speed_kmh": _TOP_SPEED_KMH,
            "max_speed_night_kmh": replace(_TOP_SPEED_KMH, default=None, note=N_("Empty means the same as by day.")),
            "parts": Rows(_PART, MAX_PARTS, 1),
        }
    ),
    MAX_TRAINS,
    default=[],
)


def check_traffic(data: Data, path: str, reading: Reading) -> None:
    """Every train has its track, and every track one source of emission."""
    tracks = data["tracks"]
    for index, train in enumerate(data["trains"]):
        field = join(path, f"trains.{index}.track_number")
        if train["track_number"] is None and len(tracks) == 1:
            train["track_number"] = 1
        elif train["track_number"] is None:
            reading.refuse(Number(1, len(tracks)).missing(), field)
        elif train["track_number"] > len(tracks):
            reading.refuse(NO_SUCH_TRACK, field, value=train["track_number"], maximum=len(tracks))
    for index, track in enumerate(tracks):
        _check_track(track, _given(data, index), join(path, f"tracks.{index}"), reading)


def _given(data: Data, index: int) -> list[str]:
    """The sources of emission that a track has data for."""
    track = data["tracks"][index]
    given = {
        "formula": any(train["track_number"] == index + 1 for train in data["trains"]),
        "level": any(track[f"leq_e_{period}"] is not None or track[f"trains_{period}"] for period in lsv.PERIODS),
        "section": track["section"] is not None,
    }
    return [source for source, present in given.items() if present]


def _check_track(track: Data, given: list[str], path: str, reading: Reading) -> None:
    if track["section_id"] and track["section"] is None and track["emission_source"] in (None, "section"):
        return reading.refuse(ONLY_AN_ID, join(path, "section_id"))
    if track["emission_source"] is None and len(given) > 1:
        return reading.refuse(TWO_SOURCES, join(path, "emission_source"))
    source = track["emission_source"] = track["emission_source"] or (given[0] if given else "formula")
    if source == "section" and track["section"] is None:
        reading.refuse(NO_SECTION, join(path, "section"))
    elif source == "section" and track["section"]["switch"]:
        reading.refuse(SWITCH, join(path, "section.switch"))
    elif source not in given and track["shunting"] is None:
        reading.refuse(NO_EMISSION, join(path, "emission_source"))
    elif source == "level":
        for period in lsv.PERIODS:
            level_db, trains = track[f"leq_e_{period}"], track[f"trains_{period}"]
            if trains and level_db is None:
                reading.refuse(LEVEL_MISSING, join(path, f"leq_e_{period}"))
            elif level_db is not None and not trains:
                reading.refuse(TRAINS_MISSING, join(path, f"trains_{period}"))
    return None


def train_energies(trains: list[Data]) -> Floats:
    """10^(Leq,e/10) of trains shaped like TRAINS, as trains × periods."""
    counts = np.array([(each["trains_day"], each["trains_night"]) for each in trains], dtype=float).reshape(-1, 2)
    speeds = [(each["max_speed_kmh"], each["max_speed_night_kmh"] or each["max_speed_kmh"]) for each in trains]
    v_eff_kmh = np.reshape(speeds, (-1, 2)) * np.array([SPEED_FACTOR[each["service"]] for each in trains])[:, None]
    parts = [(*CLASSES[part["semibel_class"]], part["length_m"]) for each in trains for part in each["parts"]]
    a_db, b_db, length_m = np.reshape(parts, (-1, 3)).T[:, :, None]
    train = np.repeat(np.arange(len(trains)), np.array([len(each["parts"]) for each in trains], dtype=np.intp))
    per_hour = counts[train] / lsv.PERIOD_HOURS
    return sum_by(train, emission_energy(a_db, b_db, v_eff_kmh[train], per_hour, length_m), len(trains))


@dataclass(frozen=True)
class Emission:
    """Arrays of tracks × periods; levels as energies at 1 m."""

    running: Floats  # Leq,e
    trains: Floats
    f_db: Floats  # tracks × 1
    shunting: Floats
    k2_db: Floats  # tracks × 1; NaN without shunting
    by_train: Floats  # the input's trains × periods; 0 for one that does not count
    warnings: list[Message]
    estimates: list[Message]

    @property
    def k1_db(self) -> Floats:
        """By period: parallel lines share one K1."""
        return lsv.railway_k1(self.trains.sum(axis=0))

    @property
    def corrected(self) -> Floats:
        return self.running * to_energy(self.f_db)

    @property
    def rated(self) -> Floats:
        return self.corrected * to_energy(self.k1_db) + self.shunting * to_energy(self.k2_db)

    def summary(self, data: Data) -> dict[str, Any]:
        """The emission's part of a result."""
        k1_db, by_train_db = self.k1_db, to_level(self.by_train)
        columns = {
            "trains": self.trains,
            "leq_e": to_level(self.running),
            "lre": to_level(self.corrected) + k1_db,
            "leq_e_shunting": to_level(self.shunting),
        }
        result: dict[str, Any] = {
            period: {"trains": float(self.trains[:, column].sum()), "k1": float(k1_db[column])}
            for column, period in enumerate(lsv.PERIODS)
        }
        result["tracks"] = [
            {
                "name": track["name"],
                "emission_source": track["emission_source"],
                "f_db": float(self.f_db[row, 0]),
                "k2": float(self.k2_db[row, 0]),
                **by_period(columns, row),
            }
            for row, track in enumerate(data["tracks"])
        ]
        result["trains"] = [
            {"name": train["name"], **by_period({"leq_e": by_train_db}, row)}
            for row, train in enumerate(data["trains"])
        ]
        return result


def by_period(columns: dict[str, Floats], row: int) -> dict[str, dict[str, float]]:
    """One row of arrays whose columns are the periods."""
    return {
        period: {key: float(values[row, column]) for key, values in columns.items()}
        for column, period in enumerate(lsv.PERIODS)
    }


def track_emission(data: Data, catalogue: Catalogue) -> Emission:
    """From a parsed scene or cross-section."""
    tracks = data["tracks"]
    running, trains, shunting = np.zeros((3, len(tracks), 2))
    f_db, k2_db = np.zeros((len(tracks), 1)), np.full((len(tracks), 1), np.nan)
    warnings: list[Message] = []
    estimates = [notices.RECONSTRUCTED, notices.RATING]

    by_train = train_energies(data["trains"])
    for train, energy in zip(data["trains"], by_train, strict=True):
        index = train["track_number"] - 1
        if train["active"] and tracks[index]["emission_source"] == "formula":
            running[index] += energy
            trains[index] += _both(train, "trains")
        else:
            energy[:] = 0
    if by_train.any():
        estimates += [notices.FORMULA, notices.SPEED_RULE]

    for index, track in enumerate(tracks):
        source, field = track["emission_source"], f"tracks.{index}"
        if source == "section":
            result = section_result(track["section"], catalogue)
            running[index] = to_energy([result[period]["leq"] + TO_ONE_METRE_DB for period in lsv.PERIODS])
            trains[index] = [result[period]["trains"] for period in lsv.PERIODS]
            for ours, theirs in ((warnings, result["warnings"]), (estimates, result["estimates"])):
                ours += [notices.about_track(index, each, f"{field}.section") for each in theirs if each != MARGIN]
        else:
            f_db[index] = track["f_db"]
        if source == "level":
            running[index], trains[index] = to_energy(_both(track, "leq_e")), np.nan_to_num(_both(track, "trains"))
        if yard := track["shunting"]:
            shunting[index] = to_energy(_both(yard, "leq_e"))
            k2_db[index] = lsv.shunting_k2(yard["audibility"], yard["occurrence"])
        if set(_given(data, index)) - {source} or track["f_db"] != f_db[index, 0]:
            warnings.append(notices.about_track(index, UNUSED, f"{field}.emission_source"))
        if not (running[index].any() or shunting[index].any()):
            warnings.append(notices.about_track(index, SILENT, field))
    if any(track["emission_source"] == "section" for track in tracks):
        estimates.append(notices.FROM_SONRAIL)
    return Emission(running, trains, f_db, shunting, k2_db, by_train, warnings, estimates)


def _both(record: Data, key: str) -> Floats:
    """By day and by night; NaN where empty."""
    return np.array([record[f"{key}_{period}"] for period in lsv.PERIODS], dtype=float)
