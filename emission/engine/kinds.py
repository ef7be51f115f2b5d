"""The kinds of catalogue entry of all models."""

from emission.engine.catalogue import Kind
from emission.engine.sonrail import kinds as sonrail

KINDS_BY_MODEL: dict[str, tuple[Kind, ...]] = {"sonRAIL": sonrail.KINDS}
KINDS = {kind.id: kind for kinds in KINDS_BY_MODEL.values() for kind in kinds}
