"""Road surfaces: the report's thirteen, and a user's own."""

from collections.abc import Iterable, Iterator

import numpy as np

from emission.engine.bands import THIRD_OCTAVES
from emission.engine.catalogue import OWN_ESTIMATE, Entry, Kind, read_names
from emission.engine.datafiles import read_columns
from emission.engine.fields import Number, Record, Spectrum
from emission.engine.levels import Floats, to_energy
from emission.engine.messages import Message
from emission.engine.metadata import DESCRIPTION, ESTIMATED
from emission.engine.sonroad.constants import DATA
from emission.language import N_

REFERENCE_SURFACE = "acmr8"
CORRECTION_DB = Number(-30, 30, "dB")  # our bounds of the plausible
NOT_STANDARD = Message(
    "surface_not_standard",
    N_(
        "The built-in surface spectra are not standard values. They come from a few sites, and the 2018 report rules "
        "out generalising them; use a measurement of your own where you can."
    ),
)
REPAIRED = Message("repaired", N_("One band of “{entry}” is repaired from a scan of the report: 0.8 dB for 8.0 dB."))


def _describe() -> Record:
    return Record(
        {
            "description": DESCRIPTION,
            "estimated": ESTIMATED,
            "surface_correction_db": Spectrum(
                THIRD_OCTAVES, CORRECTION_DB, note=N_("Added to rolling noise; 0 dB is the reference surface ACMR8.")
            ),
        }
    )


def _load() -> Iterator[Entry]:
    columns = read_columns(DATA / "surfaces.csv")
    for (kind, entry_id), names in read_names(DATA / "names.csv").items():
        data = {"description": "", "estimated": False, "surface_correction_db": columns[entry_id].tolist()}
        yield Entry(kind, entry_id, entry_id, names, data, "published", NOT_STANDARD.template)


SURFACE = Kind("road_surface", _describe, _load)
KINDS = (SURFACE,)


def surface_factors(surfaces: Iterable[Entry]) -> Floats:
    """(surfaces, 24): what the energy of rolling noise is multiplied by."""
    return to_energy(np.reshape([entry.data["surface_correction_db"] for entry in surfaces], (-1, len(THIRD_OCTAVES))))


def surface_notices(surfaces: Iterable[Entry]) -> tuple[list[Message], list[Message]]:
    """Warnings and estimates."""
    entries = list(dict.fromkeys(surfaces))
    from_few_sites = any(not entry.own and entry.id != REFERENCE_SURFACE for entry in entries)
    return [NOT_STANDARD.at("surface")] if from_few_sites else [], [
        *(OWN_ESTIMATE.at(entry=entry) for entry in entries if entry.data["estimated"]),
        *(REPAIRED.at(entry=entry) for entry in entries if entry.id in ("ab11", "ac11s")),
    ]
