"""The calculators, sonRAIL's first."""

from importlib import import_module
from importlib.util import find_spec

from emission.calculations.calculator import Calculator

_MODULES = [f"{__name__}.{name}" for name in ("vehicle", "section", "immission", "cnossos", "road")]
CALCULATORS: dict[str, Calculator] = {
    each.id: each for each in (import_module(name).CALCULATOR for name in _MODULES if find_spec(name))
}
