"""All that differs between editions of the directive: a folder of tables and a few rules."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from emission.engine.bands import THIRD_OCTAVES
from emission.engine.datafiles import checksum, read_columns, read_rows
from emission.engine.levels import Flags, Floats
from emission.engine.messages import Message
from emission.language import N_

DATA = Path(__file__).parent / "data"
FREQUENCIES_HZ = np.array(THIRD_OCTAVES.bands, dtype=float)


@dataclass(frozen=True, eq=False)
class Edition:
    name: str
    folder: Path  # the tables of Appendix G; each may have wavelengths of its own
    notice: Message  # every result carries it
    corrections: Mapping[str, Message]  # by table column, where we depart from the print
    minimum_speed_kmh: Callable[[Flags], Floats]  # (is a tram)
    squeal_db: Callable[[Floats, Floats, Flags], Floats]  # (radius_m, curve_length_m, is a tram)
    vertical_a_db: Callable[[Floats], Floats]  # (psi_deg) -> (rows, 24)

    @cached_property
    def tables(self) -> dict[str, dict[str, Floats]]:
        """The spectra, by the name of their file without its table number."""
        return {path.stem.partition("_")[2]: read_columns(path) for path in self.folder.glob("g[1-6]_*.csv")}

    @cached_property
    def bridge_db(self) -> dict[str, float]:
        return {row["bridge"]: float(row["c_bridge_db"]) for row in read_rows(self.folder / "g7_bridge.csv")}

    def provenance(self) -> dict[str, Any]:
        """What every result says about its model."""
        return {
            "model": "CNOSSOS-EU",
            "edition": self.name,
            "edition_notice": self.notice,
            "data_checksum": checksum(self.folder),
        }


def _minimum_speed_2018(tram: Flags) -> Floats:
    return np.where(tram, 30.0, 50.0)


def _squeal_2018(radius_m: Floats, curve_length_m: Floats, tram: Flags) -> Floats:
    """A radius of NaN is straight track; a length of NaN is long enough. Trams are treated as trains."""
    return np.where(curve_length_m < 50, 0.0, np.where(radius_m < 300, 8.0, np.where(radius_m < 500, 5.0, 0.0)))


def _vertical_a_2018(psi_deg: Floats) -> Floats:
    """Equation 2.3.16."""
    psi = np.radians(psi_deg)[:, None]
    return np.abs(40 / 3 * (2 / 3 * np.sin(2 * psi) - np.sin(psi))) * np.log10((FREQUENCIES_HZ + 600) / 200)


EDITION_2018 = Edition(
    name=N_("2018: Directive (EU) 2015/996 with its corrigendum"),
    folder=DATA / "2018",
    notice=Message(
        "edition_not_in_force",
        N_(
            "This is the 2018 edition of CNOSSOS-EU. The 2021 edition now in force gives lower levels and is not "
            "built in, so do not use this result for noise maps."
        ),
    ),
    corrections={
        "diesel_loco_2200kw": Message(
            "corrected_misprint",
            N_(
                "The traction noise of the 2200 kW diesel locomotive uses the corrected 81.4 and 80.7 dB at 6300 Hz; "
                "the directive misprints them as 31.4 and 30.7 dB."
            ),
        )
    },
    minimum_speed_kmh=_minimum_speed_2018,
    squeal_db=_squeal_2018,
    vertical_a_db=_vertical_a_2018,
)
EDITIONS = {"2018": EDITION_2018}
