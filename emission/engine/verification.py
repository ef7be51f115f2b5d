"""The checks of all models."""

from emission.engine.checks import Check
from emission.engine.cnossos import published as cnossos
from emission.engine.semibel import published as semibel
from emission.engine.sonrail import published as sonrail
from emission.engine.sonroad import published as sonroad


def all_checks() -> dict[str, list[Check]]:
    models = {"sonRAIL": sonrail, "SEMIBEL": semibel, "CNOSSOS-EU": cnossos, "sonROAD18": sonroad}
    return {name: list(model.checks()) for name, model in models.items()}
