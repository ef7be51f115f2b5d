"""The kinds of catalogue entry of all models."""

from emission.engine.catalogue import Kind
from emission.engine.cnossos import kinds as cnossos
from emission.engine.sonrail import kinds as sonrail
from emission.engine.sonroad import kinds as sonroad

KINDS_BY_MODEL: dict[str, tuple[Kind, ...]] = {
    "sonRAIL": sonrail.KINDS,
    "CNOSSOS-EU": cnossos.KINDS,
    "sonROAD18": sonroad.KINDS,
}
KINDS = {kind.id: kind for kinds in KINDS_BY_MODEL.values() for kind in kinds}
