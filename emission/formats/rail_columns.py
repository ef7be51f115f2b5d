"""The columns that describe a track or a vehicle, which section lists and vehicle tables share."""

from collections.abc import Mapping

import numpy as np

from emission.engine.catalogue import Catalogue, Kind
from emission.engine.coded import Coded
from emission.engine.levels import Indices
from emission.engine.sonrail.columns import Tracks, Vehicles
from emission.engine.sonrail.inputs import switch_problem
from emission.engine.sonrail.kinds import BRIDGE, RAIL_ROUGHNESS, SERIES, TRACK
from emission.formats.tables import Column, Table

LOOKALIKES = {
    "radius_m": ("radius", "rayon", "raggio", "curve", "kurve", "bogen", "bogenradius", "courbe", "curva", "r", "rm"),
    "bridge": ("brucke", "bruecke", "pont", "ponte"),
    "switch": ("aiguille", "turnout", "switchflag"),
    "flats_percent": ("flats", "flatspct", "flatprc"),
    "length_m": ("vehiclelength", "fahrzeuglange"),
    "axles": ("axes", "achszahl", "anzahlachsen"),
    "speed_night_kmh": ("speednight", "nightspeed", "vnacht", "vnight", "nachtgeschwindigkeit"),
}


def lookalikes(fields: Mapping[str, object]) -> dict[str, tuple[str, ...]]:
    return {key: words for key, words in LOOKALIKES.items() if key in fields}


def check_switches(table: Table, columns: Mapping[str, Column]) -> None:
    track, on_switch = columns["track"], columns["switch"].numbers() == 1
    for code in np.unique(track.codes[on_switch & ~track.faulty]).tolist():
        if problem := switch_problem(table.catalogue.get(TRACK, track.values[code])):
            table.refuse(np.flatnonzero(on_switch & (track.codes == code)), "switch", problem.at("switch"))


def tracks_of(columns: Mapping[str, Column], rows: Indices, catalogue: Catalogue) -> Tracks:
    """These rows must be sound."""
    return Tracks(
        _coded(RAIL_ROUGHNESS, columns["rail_roughness"], rows, catalogue),
        _coded(TRACK, columns["track"], rows, catalogue),
        _coded(BRIDGE, columns["bridge"], rows, catalogue),
        columns["switch"].numbers()[rows] == 1,
        columns["radius_m"].numbers()[rows],
    )


def vehicles_of(columns: Mapping[str, Column], rows: Indices, catalogue: Catalogue) -> Vehicles:
    numbers = (columns[key].numbers()[rows] for key in ("length_m", "axles", "flats_percent"))
    return Vehicles.completed(_coded(SERIES, columns["series"], rows, catalogue), *numbers)


def _coded(kind: Kind, column: Column, rows: Indices, catalogue: Catalogue) -> Coded:
    used, codes = np.unique(column.codes[rows], return_inverse=True)
    return Coded.of(kind, (column.values[code] for code in used), catalogue)[codes]
