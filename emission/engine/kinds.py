"""The kinds of catalogue entry of all models."""

from emission.engine.sonrail import kinds as sonrail

KINDS = {kind.id: kind for kind in (*sonrail.KINDS,)}
