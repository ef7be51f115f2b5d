"""The line power of sonRAIL and of CNOSSOS-EU on one basis."""

from typing import Any

import numpy as np

from emission.engine.bands import THIRD_OCTAVES
from emission.engine.catalogue import Catalogue
from emission.engine.fields import Data
from emission.engine.levels import Floats, to_energy, to_level
from emission.engine.messages import Message
from emission.engine.sonrail.constants import A_WEIGHTING, FREQUENCIES
from emission.engine.sonrail.traffic import section_result
from emission.language import N_

BASIS = Message(
    "comparison_basis",
    N_(
        "Both spectra are A-weighted sound power per metre from 100 Hz to 8 kHz, summed over all source heights, "
        "without ground effect. CNOSSOS-EU is taken abeam and horizontally, with day and evening averaged into one "
        "day. The models radiate and propagate differently, so the difference is not that at a receiver."
    ),
)

_COMMON_BANDS = [THIRD_OCTAVES.bands.index(band) for band in FREQUENCIES.bands]


def comparison(data: Data, abeam: dict[str, Floats], catalogue: Catalogue) -> dict[str, Any]:
    """``abeam`` is the power of both sources in each period. The warnings and estimates are those of sonRAIL."""
    swiss = section_result(data["section"], catalogue)
    result: dict[str, Any] = {}
    for period, parts in (("day", ("day", "evening")), ("night", ("night",))):
        mean = np.average([abeam[part] for part in parts], axis=0, weights=[data[f"hours_{part}"] for part in parts])
        sonrail = to_energy(swiss[period]["spectra"]["lwa"]["bands"]["total"])
        cnossos = mean[_COMMON_BANDS] * A_WEIGHTING
        result[period] = {
            "sonrail": _spectrum(sonrail),
            "cnossos": _spectrum(cnossos),
            "difference_db": float(to_level(cnossos.sum()) - to_level(sonrail.sum())),
        }
    return result | {
        "frequencies_hz": FREQUENCIES.bands,
        "basis": BASIS,
        **{key: [message.at("section") for message in swiss[key]] for key in ("warnings", "estimates")},
    }


def _spectrum(power: Floats) -> dict[str, Any] | None:
    return {"third_octave_dba": to_level(power), "total_dba": float(to_level(power.sum()))} if power.any() else None
