"""How the rows of one table name those of another."""

import re
import unicodedata

import numpy as np

from emission.engine.levels import Flags, Indices
from emission.formats.tables import Column

_IGNORED = re.compile(r"[\s\u0300-\u036f\u200b\ufeff]+")


def loosely(name: str) -> str:
    """Without letter case, spacing and accents. Dashes count, unlike in ``fold``: 1-23 is not 12-3."""
    name = re.sub(r"^([0-9]+)\.0+$", r"\1", name)
    return _IGNORED.sub("", unicodedata.normalize("NFKD", name.casefold()))


def groups(names: list[str | None], column: Column) -> tuple[dict[str, int], Indices]:
    """Numbers the names, one for each of the column's values, and gives each row its number; −1 without a name."""
    numbers: dict[str, int] = {}
    by_value = [-1 if name is None else numbers.setdefault(name, len(numbers)) for name in names]
    return numbers, np.array(by_value, dtype=np.intp)[column.codes]


def neighbours(group: Indices) -> tuple[Indices, Indices]:
    """For each row, the group of the nearest row above it and below it that has one. That may be its own."""

    def above(values: Indices) -> Indices:
        nearest = np.maximum.accumulate(np.where(values >= 0, np.arange(len(values)), 0))
        return values[nearest]

    return above(group), above(group[::-1])[::-1]


def beside_stray(group: Indices, count: int) -> Flags:
    """The groups whose rows enclose one that belongs to none."""
    above, below = neighbours(group)
    return np.isin(np.arange(count), above[(group < 0) & (above == below)])


def suspects(group: Indices, column: Column) -> tuple[Indices, Indices]:
    """The groups that a faulty row spoils. One without a name may belong to either neighbour, so it spoils both."""
    above, below = neighbours(group)
    return np.where(column.faulty, above, group), np.where(column.faulty, below, group)
