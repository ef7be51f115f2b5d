"""The checks of all models."""

from importlib import import_module
from importlib.util import find_spec

from emission.engine.checks import Check

_MODELS = {"sonRAIL": "sonrail", "SEMIBEL": "semibel", "CNOSSOS-EU": "cnossos", "sonROAD18": "sonroad"}


def all_checks() -> dict[str, list[Check]]:
    return {
        model: list(import_module(f"emission.engine.{package}.published").checks())
        for model, package in _MODELS.items()
        if find_spec(f"emission.engine.{package}")
    }
