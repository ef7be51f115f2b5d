"""The arguments of a batch function, checked by the same fields as a single input. Problems are kept by row."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emission.engine.catalogue import Catalogue
from emission.engine.fields import MAX_PROBLEMS, Field, Number, Reading
from emission.engine.levels import Flags, Floats, Indices
from emission.engine.messages import InputError, Message
from emission.language import N_

UNEQUAL = Message("unequal_lengths", N_("Give one value, or a flat list with one value for each of the {count} rows."))


def as_array(value: Any) -> NDArray[Any]:
    """Lists keep their items as they are: numpy would turn [80, "fast"] into texts and [80, True] into numbers."""
    if isinstance(value, list | tuple) and not {int, float}.issuperset(map(type, value)):
        return np.fromiter(value, dtype=object, count=len(value))
    return np.atleast_1d(value)


@dataclass
class Columns:
    """Named arrays of one length. An array of length 1 holds for all rows."""

    arrays: dict[str, NDArray[Any]]
    rows: int
    catalogue: Catalogue
    problems: dict[int, list[Message]] = field(default_factory=dict)  # a message's field is the column's name

    @classmethod
    def of(cls, given: Mapping[str, Any], catalogue: Catalogue | None = None) -> "Columns":
        arrays = {key: as_array(value) for key, value in given.items()}
        rows = next((len(array) for array in arrays.values() if len(array) != 1), 1)
        if unequal := [key for key, array in arrays.items() if array.shape not in ((1,), (rows,))]:
            raise InputError(UNEQUAL.at(key, count=rows) for key in unequal)
        return cls(arrays, rows, catalogue or Catalogue())

    def refuse(self, rows: Flags, problem: Message) -> None:
        for row in np.flatnonzero(rows).tolist():
            self.problems.setdefault(row, []).append(problem)

    def coded(self, key: str, spec: Field, needed: Flags | None = None) -> tuple[list[Any], Indices]:
        """The distinct values in their normal form (None if refused), and each row's index into them."""
        cells = self.arrays[key].tolist()
        # To a dict, True is 1.
        keys = [(type(cell), cell) for cell in cells] if isinstance(spec, Number) else cells
        index: dict[Any, int] = defaultdict(count().__next__)  # numbers the values as they first appear
        try:
            codes = np.fromiter(map(index.__getitem__, keys), np.intp, len(cells))
        except TypeError:  # a list within the list
            raise InputError(UNEQUAL.at(key, count=self.rows)) from None
        some_row = np.empty(len(index), dtype=np.intp)
        some_row[codes] = np.arange(len(cells))
        codes = codes if len(cells) == self.rows else np.zeros(self.rows, dtype=np.intp)

        values, found = [], []
        for row in some_row.tolist():
            reading = Reading(self.catalogue)
            values.append(spec.read(cells[row], key, reading))
            found.append(reading.problems)
        if any(found):
            bad = np.array([bool(each) for each in found])[codes]
            for row in np.flatnonzero(bad if needed is None else bad & needed).tolist():
                self.problems.setdefault(row, []).extend(found[codes[row]])
        return values, codes

    def numbers(self, key: str, spec: Number, needed: Flags | None = None) -> Floats:
        """NaN where a value is refused, or optional and absent. Only the ``needed`` rows can have a problem."""
        array = self.arrays[key]
        if array.dtype.kind in "iuf":
            values = array.astype(float) if len(array) == self.rows else np.full(self.rows, float(array[0]))
            accepted = spec.accepts(values)
            if (accepted if needed is None else accepted | ~needed).all():
                return np.where(accepted, values, np.nan)
        distinct, codes = self.coded(key, spec, needed)
        return np.array(distinct, dtype=float)[codes]

    def sound(self) -> Flags:
        """The rows without a problem."""
        sound = np.ones(self.rows, dtype=bool)
        sound[list(self.problems)] = False
        return sound

    def raise_problems(self) -> None:
        """With fields such as ``speed_kmh.17``."""
        if rows := sorted(self.problems)[:MAX_PROBLEMS]:
            raise InputError(problem.at(f"{problem.field}.{row}") for row in rows for problem in self.problems[row])
