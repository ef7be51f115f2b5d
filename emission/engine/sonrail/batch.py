"""Many vehicles at once, from arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emission.engine.catalogue import Catalogue
from emission.engine.fields import Field, Number, Reading, Reference
from emission.engine.levels import Floats, Indices, to_level
from emission.engine.messages import InputError, Message
from emission.engine.sonrail import microphone
from emission.engine.sonrail.columns import Coded, Tracks, Vehicles
from emission.engine.sonrail.constants import GROUND_EFFECT
from emission.engine.sonrail.inputs import VEHICLE, switch_problem
from emission.engine.sonrail.sources import CHUNK_ROWS, source_powers
from emission.language import N_

UNEQUAL = Message("unequal_lengths", N_("Give one value, or a flat list with one value for each of the {count} rows."))


@dataclass(frozen=True)
class VehicleLevels:
    """In dB(A), one row a vehicle; NaN where a height and band has no source."""

    lwa: Floats  # (rows,) sound power
    lpaeq_tp: Floats  # (rows,) pass-by level at 7.5 m
    lwa_by_height: Floats  # (rows, 5, 20)


def vehicles(
    *,
    series: ArrayLike,
    speed_kmh: ArrayLike,
    rail_roughness: ArrayLike,
    track: ArrayLike,
    radius_m: ArrayLike | None = None,
    bridge: ArrayLike | None = None,
    switch: ArrayLike = False,
    flats_percent: ArrayLike = 0.0,
    length_m: ArrayLike | None = None,
    axles: ArrayLike | None = None,
    catalogue: Catalogue | None = None,
) -> VehicleLevels:
    """The levels of many vehicles. Each argument is one value for all rows, or has one value a row.

    None, also within a list, means straight track, no bridge, or the series' own length and axles. NaN is refused.
    Raises ``InputError``, with fields such as ``speed_kmh.17``.
    """
    given = {
        "series": series, "speed_kmh": speed_kmh, "rail_roughness": rail_roughness, "track": track,
        "radius_m": radius_m, "bridge": bridge, "switch": switch, "flats_percent": flats_percent,
        "length_m": length_m, "axles": axles,
    }  # fmt: skip
    column = _read_columns(given, Reading(catalogue or Catalogue()))
    tracks = Tracks(column["rail_roughness"], column["track"], column["bridge"], column["switch"], column["radius_m"])
    stock = Vehicles.completed(column["series"], column["length_m"], column["axles"], column["flats_percent"])
    return vehicle_levels(tracks, stock, column["speed_kmh"])


def vehicle_levels(tracks: Tracks, stock: Vehicles, speed_kmh: Floats) -> VehicleLevels:
    rows = len(speed_kmh)
    power_sum, pressure, spectra = np.empty(rows), np.empty(rows), np.empty((rows, *GROUND_EFFECT.shape))
    for start in range(0, rows, CHUNK_ROWS):
        part = slice(start, start + CHUNK_ROWS)
        power = source_powers(tracks[part], stock[part], speed_kmh[part]).by_height()
        power_sum[part] = power.sum(axis=(1, 2))
        pressure[part] = (microphone.with_ground(power) * microphone.pass_by_factor(stock.length_m[part])).sum(axis=1)
        spectra[part] = to_level(power)
    return VehicleLevels(to_level(power_sum), to_level(pressure), spectra)


def _read_columns(given: dict[str, Any], reading: Reading) -> dict[str, Any]:
    arrays = {key: np.atleast_1d(_as_array(value)) for key, value in given.items()}
    rows = next((len(array) for array in arrays.values() if len(array) != 1), 1)
    if unequal := [key for key, array in arrays.items() if array.shape not in ((1,), (rows,))]:
        raise InputError(UNEQUAL.at(key, count=rows) for key in unequal)

    read = {key: _read_column(VEHICLE.fields[key], array, key, reading) for key, array in arrays.items()}
    if reading.problems:
        raise InputError(reading.problems)
    columns: dict[str, Any] = {}
    for key, (values, codes) in read.items():
        field, codes = VEHICLE.fields[key], np.broadcast_to(codes, rows)
        if isinstance(field, Reference):
            columns[key] = Coded.of(field.kind, values, reading.catalogue)[codes]
        else:
            columns[key] = np.asarray(values, dtype=float if isinstance(field, Number) else bool)[codes]

    track = columns["track"]
    for row in np.flatnonzero(columns["switch"] & track.map(lambda entry: bool(switch_problem(entry)), bool))[:20]:
        if problem := switch_problem(track.entries[track.codes[row]]):
            reading.refuse(problem, f"switch.{row}")
    if reading.problems:
        raise InputError(reading.problems)
    return columns


def _as_array(value: Any) -> NDArray[Any]:
    # numpy would turn [80, "fast"] into texts and [80, True] into numbers.
    if isinstance(value, list | tuple) and not {*map(type, value)} <= {int, float}:
        return np.fromiter(value, dtype=object, count=len(value))
    return np.asarray(value)


def _read_column(field: Field, array: NDArray[Any], key: str, reading: Reading) -> tuple[Any, Indices]:
    """Checked values, and each row's index into them. Each distinct value is read once, at its first row."""
    if isinstance(field, Number) and array.dtype.kind in "iuf" and field.accepts(array.astype(float)).all():
        return array, np.arange(len(array))
    if array.dtype.kind == "b" and not isinstance(field, Number | Reference):
        return array, np.arange(len(array))
    cells = array.tolist()
    first_rows: dict[Any, int] = {}
    try:
        first = np.fromiter(map(first_rows.setdefault, cells, range(len(cells))), np.intp, len(cells))
    except TypeError:  # a list within the list
        raise InputError(UNEQUAL.at(key, count=len(cells))) from None
    values = [field.read(cell, f"{key}.{row}", reading) for cell, row in first_rows.items()]
    code_of_first = np.zeros(len(cells), dtype=np.intp)
    code_of_first[list(first_rows.values())] = np.arange(len(first_rows))
    return values, code_of_first[first]
