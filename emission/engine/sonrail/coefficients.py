"""The entries' spectra as stacked energies, ready to be indexed by row.

Roughness is cut beforehand into the windows of 21 wavelength bands that equation 11 can ask for. Whatever is a
power already carries the A-weighting, which is linear and so may come first.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emission.engine.catalogue import Entry
from emission.engine.levels import Floats, to_energy
from emission.engine.sonrail.constants import A_WEIGHTING, FREQUENCIES, HEIGHT_KEYS, IMPACT_ROUGHNESS_DB, WAVELENGTHS


def _windows(energy: Floats) -> Floats:
    """(entries, 29) → (entries, 9, 21): for each whole shift b, the bands b to b + 20."""
    return np.ascontiguousarray(sliding_window_view(energy, len(FREQUENCIES) + 1, axis=-1))


def _stack(entries: tuple[Entry, ...], key: str) -> Floats:
    return to_energy(np.array([entry.data[key] for entry in entries], dtype=float))


def _stack_heights(entries: tuple[Entry, ...], key: str) -> Floats:
    return np.array([[entry.data[key][height] for height in HEIGHT_KEYS[1:]] for entry in entries], dtype=float)


@dataclass(frozen=True)
class SeriesTable:
    wheel: Floats  # windows, like the next three
    flat: Floats
    curve: Floats
    contact_filter: Floats
    curve_exponent: Floats  # γ / 10
    transfer: Floats  # (series, 20)
    secondary: Floats  # (series, 4, 20), like the next two
    secondary_exponent: Floats  # β / 10
    aerodynamic: Floats


@lru_cache(maxsize=64)
def series_table(entries: tuple[Entry, ...]) -> SeriesTable:
    return SeriesTable(
        wheel=_windows(_stack(entries, "wheel_roughness_db")),
        flat=_windows(_stack(entries, "flat_roughness_db")),
        curve=_windows(_stack(entries, "curve_roughness_db")),
        contact_filter=_windows(_stack(entries, "contact_filter_db")),
        curve_exponent=np.array([entry.data["curve_slope_db"] / 10 for entry in entries]),
        transfer=_stack(entries, "transfer_db") * A_WEIGHTING,
        secondary=to_energy(_stack_heights(entries, "secondary_db")) * A_WEIGHTING,
        secondary_exponent=np.nan_to_num(_stack_heights(entries, "secondary_beta")) / 10,
        aerodynamic=to_energy(_stack_heights(entries, "aerodynamic_db")) * A_WEIGHTING,
    )


@lru_cache(maxsize=64)
def rail_table(entries: tuple[Entry, ...]) -> Floats:
    return _windows(_stack(entries, "roughness_db"))


@lru_cache(maxsize=64)
def track_table(entries: tuple[Entry, ...]) -> tuple[Floats, Floats]:
    """The transfer functions, and the windows of the impact roughness that each track's switches take."""
    none = np.full(len(WAVELENGTHS), np.nan)  # the input rules let no switch onto such a track
    impact_db = np.array([IMPACT_ROUGHNESS_DB.get(entry.data["switch_impact"], none) for entry in entries])
    return _stack(entries, "transfer_db") * A_WEIGHTING, _windows(to_energy(impact_db))


@lru_cache(maxsize=64)
def bridge_table(entries: tuple[Entry | None, ...]) -> Floats:
    none = [np.nan] * len(FREQUENCIES)
    return to_energy([entry.data["power_db"] if entry else none for entry in entries]) * A_WEIGHTING
