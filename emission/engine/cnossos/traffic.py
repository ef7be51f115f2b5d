"""One track with its traffic, by day, in the evening and at night."""

from typing import Any

import numpy as np

from emission.engine.bands import OCTAVES, THIRD_OCTAVES
from emission.engine.catalogue import Catalogue
from emission.engine.cnossos import from_sonrail, notices, spectra
from emission.engine.cnossos.comparison import comparison
from emission.engine.cnossos.editions import EDITIONS
from emission.engine.cnossos.inputs import PERIODS, RAILWAY, WITH_SECTION
from emission.engine.cnossos.kinds import TRACTION
from emission.engine.cnossos.sources import Runs, idling_powers, run_columns
from emission.engine.fields import Data
from emission.engine.levels import Floats, ratio, to_level
from emission.engine.messages import Message


def railway(data: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """The line power of both sources in each period, from the same input as the API takes.

    Levels are in dB re 1 pW/m. A silent source is None, with its reason under ``silent``. Raises ``InputError``.
    """
    catalogue = catalogue or Catalogue()
    return railway_result(RAILWAY.parse(data, catalogue), catalogue)


def compare(section: Data, railway: Data, catalogue: Catalogue | None = None) -> dict[str, Any]:
    """The line power of a sonRAIL section and of a CNOSSOS-EU input, by day and by night, on the ``basis`` given."""
    catalogue = catalogue or Catalogue()
    return comparison_result(WITH_SECTION.parse({**railway, "section": section}, catalogue), catalogue)


def comparison_result(data: Data, catalogue: Catalogue) -> dict[str, Any]:
    """The comparison alone, with the warnings and estimates of both models."""
    result = railway_result(data, catalogue)
    notes = {key: result[key] + result["comparison"][key] for key in ("warnings", "estimates")}
    return EDITIONS[data["edition"]].provenance() | result["comparison"] | notes


def railway_result(data: Data, catalogue: Catalogue) -> dict[str, Any]:
    edition, running, idling = EDITIONS[data["edition"]], data["running"], data["idling"]
    runs = Runs(edition, run_columns(data, running, catalogue))
    engines = [catalogue.get(TRACTION, row["traction"]) if row["active"] else None for row in idling]
    direction = data["phi_deg"], data["psi_deg"]
    rows: dict[str, list[Data]] = {
        "running": [
            {
                "name": row["name"],
                "descriptor": notices.vehicle_descriptor(row, catalogue),
                "squeal_db": squeal_db,
                "bridge_db": bridge_db,
            }
            for row, squeal_db, bridge_db in zip(running, runs.squeal_db.tolist(), runs.bridge_db.tolist(), strict=True)
        ],
        "idling": [{"name": row["name"]} for row in idling],
    }

    result = edition.provenance()
    warnings: dict[str, Message] = {}
    abeam: dict[str, Floats] = {}
    for period in PERIODS:
        speed_key, hours = "speed_kmh" if period == "day" else f"speed_{period}_kmh", data[f"hours_{period}"]
        speed_kmh = np.array([row[speed_key] or row["speed_kmh"] for row in running], dtype=float)
        per_hour, idling_hours = _if_active(running, f"per_hour_{period}"), _if_active(idling, f"idling_hours_{period}")
        length_m = np.array([row["section_length_m"] for row in idling], dtype=float)
        powers = {
            "running": runs.line_powers(speed_kmh, per_hour),
            "idling": idling_powers(edition, engines, idling_hours / (hours * length_m)),
        }
        total = spectra.summed(list(powers.values()))
        [abeam[period]] = np.add(*total.radiated(edition, np.array([90.0]), np.array([0.0])))
        result[period] = {
            "hours": hours,
            **spectra.sources(edition, total, *direction),
            "origins": spectra.origins(edition, total, *direction),
            "directivity": spectra.polar(edition, total, *direction),
        }

        angles = [np.array([angle]) for angle in direction]
        weighted = {
            key: np.add(*power.radiated(edition, *angles)) @ spectra.A_WEIGHTING for key, power in powers.items()
        }
        whole = sum(power.sum() for power in weighted.values())
        for key, power in weighted.items():
            for row, level, share in zip(
                rows[key], to_level(power).tolist(), ratio(power, whole).tolist(), strict=True
            ):
                row[period] = {"total_dba": level, "share_percent": 100 * share}

        for index, slow in notices.slow_rows(runs, speed_kmh, per_hour).items():
            field = f"running.{index}.{speed_key if running[index][speed_key] else 'speed_kmh'}"
            warnings.setdefault(f"slow {slow.values}", slow.at(field))
        for index in np.flatnonzero(idling_hours > hours)[:1]:
            warnings.setdefault("idling", notices.LONG_IDLING.at(f"idling.{index}.idling_hours_{period}"))

    assumed = list(from_sonrail.assumptions(data, catalogue)) if data["section"] else []
    used = notices.entries_of(runs, _if_active(running, "active") > 0)
    return result | {
        "frequencies_hz": THIRD_OCTAVES.bands,
        "octaves_hz": OCTAVES.bands,
        "direction": {key: data[key] for key in ("phi_deg", "psi_deg")},
        "directivity_angles": {"phi_deg": spectra.PHI_DEG, "psi_deg": spectra.PSI_DEG},
        "track_descriptor": notices.track_descriptor(data, catalogue),
        **rows,
        "comparison": comparison(data, abeam, catalogue) if data["section"] else None,
        "assumptions": [{"assumption": message, "in_force": holds} for message, holds in assumed],
        "warnings": [edition.notice, *warnings.values()],
        "estimates": from_sonrail.estimates(assumed) + notices.estimates(edition, used, engines),
    }


def _if_active(rows: list[Data], key: str) -> Floats:
    return np.array([row[key] if row["active"] else 0 for row in rows], dtype=float)
