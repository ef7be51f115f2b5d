"""A calculated list, and all that can be made of it. Sections count from 0, in the order of the input."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path, PureWindowsPath

import numpy as np

from emission.engine import lsv
from emission.engine.fields import Data, Number
from emission.engine.levels import Floats, Indices, ratio, to_level
from emission.engine.messages import Message, shown
from emission.engine.sonrail import notices
from emission.engine.sonrail.constants import FREQUENCIES, HEIGHT_KEYS, HEIGHTS_M, provenance
from emission.engine.sonrail.network import Sums, sum_by
from emission.formats.geodata import Geometry, Source
from emission.formats.lists.checking import CheckedList
from emission.formats.lists.layout import FIGURES, RESULT_IDS, RUN_KEYS, SECTIONS, TRAFFIC
from emission.formats.lists.remarks import Remark
from emission.formats.reading import Cell, Limits, is_empty, located
from emission.formats.reading.places import column_letters
from emission.formats.tables import Problems, title
from emission.formats.tables.table import distinct
from emission.formats.writers import OutColumn, OutTable, write_tables
from emission.formats.writers.output import about_table, problems_table, with_free_ids
from emission.language import N_

VARIES = Message("column_left_out", N_("This column varies within a section, so it is not passed on to the result."))
INDEPENDENT = Message("independent", N_("An independent implementation of sonRAIL, not a product of BAFU or Empa."))


@dataclass(frozen=True)
class Options:
    by_train: bool = False  # a table with the levels of each traffic row
    spectra: bool = False  # a table with each section's line power by period, height and band
    limits: Limits = field(default_factory=Limits)


@dataclass(frozen=True)
class ListResult:
    """Texts in tables and files are in ``language``; ``dataclasses.replace`` gives the result in another."""

    filename: str
    language: str
    options: Options
    source: Source
    checked: CheckedList
    figures: dict[str, Floats]  # (sections, 2) each, for day and night; NaN where there is none
    section_warnings: list[Remark]
    section_estimates: list[Remark]
    runs: Indices  # the traffic rows that were calculated, a section after the other
    run_sums: Sums
    spectra: Floats | None

    def __len__(self) -> int:
        return len(self.checked.ids)

    @property
    def refused(self) -> int:
        return int(self.checked.blame.refused.sum())

    @property
    def computed(self) -> int:
        """Sections without traffic count too."""
        return len(self) - self.refused

    @property
    def problems(self) -> Problems:
        """All of them, also those that refuse no section, such as traffic for an unknown one."""
        return self.checked.problems

    @property
    def warnings(self) -> list[Message]:
        """About the file as a whole."""
        tables, unused = self.checked.tables, self.checked.compositions.warnings(self.checked.composition)
        sheet = tables.sections.sheet
        left_out = [located(VARIES, sheet.place(None, at)) for at, column in self._passed_on.items() if column is None]
        return [*tables.warnings, *left_out, *unused, *self.source.losses.get(sheet.name, ())]

    @property
    def estimates(self) -> list[Message]:
        return [message for message, _ in self.section_estimates]

    @cached_property
    def geometry(self) -> Geometry | None:
        table = self.checked.tables.sections
        geometry = self.source.geometries.get(table.sheet.name)
        return geometry and geometry.take(table.sheet_rows[self.checked.first_row].tolist())

    def problems_of(self, section: int) -> list[Message]:
        return self.checked.blame.of(section)

    def section_input(self, section: int) -> Data | None:
        """The JSON input that gives the same levels in ``sonrail.section``. None for a refused section."""
        checked, compositions = self.checked, self.checked.compositions
        if checked.blame.refused[section]:
            return None
        trains = []
        for row in self.runs[slice(*np.searchsorted(self._section_of_run, [section, section + 1]))]:
            number = checked.composition[row]
            entry = compositions.entries[number]
            trains.append(
                {
                    "name": compositions.names[number],
                    "train": entry and entry.id,
                    **{key: column[row] for key, column in checked.run_columns.items()},
                    "vehicles": [dict(vehicle) for vehicle in compositions.vehicles[number]],
                }
            )
        track = {key: column[checked.first_row[section]] for key, column in checked.section_columns.items()}
        return {"version": 1, **track, "metadata": {"line": checked.ids[section]}, "trains": trains}

    def write(self, path: Path, progress: Callable[[str, float], None] | None = None) -> list[Message]:
        """The ending of the name picks the format. Returns warnings about what that format cannot hold."""
        tables = [self.table]
        if self.options.by_train:
            tables.append(self._by_train())
        if self.spectra is not None:
            tables.append(self._spectra(self.spectra))
        if not path.name.lower().endswith(".csv"):
            tables += [problems_table(self.problems, self.language), self._about()]
        return write_tables(tables, path, progress and partial(progress, "writing"))

    @cached_property
    def table(self) -> OutTable:
        """One row a section: the input's columns, the figures, ``warning`` and ``error``."""
        columns = self._input_columns()
        for index, period in enumerate(lsv.PERIODS):
            columns += [self._column(f"{key}_{period}", self.figures[key][:, index], FIGURES[key]) for key in FIGURES]
        if "margin" in self.figures:
            margins = zip(lsv.PERIODS, self.figures["margin"].T, strict=True)
            columns += [self._column(f"margin_{period}", margin_db, "dB") for period, margin_db in margins]
        columns.append(self._column("warning", self._warning_texts()))
        columns.append(self._column("error", self.checked.blame.texts(self.language)))
        return OutTable("sections", title("sections", self.language), columns, self.geometry)

    @cached_property
    def _section_of_run(self) -> Indices:
        return self.checked.section[self.runs]

    def _column(self, key: str, values: object, unit: str = "") -> OutColumn:
        return OutColumn.named(key, self.language, values, unit)

    def _input_columns(self) -> list[OutColumn]:
        checked, table = self.checked, self.checked.tables.sections
        rows = checked.first_row.tolist()
        columns = {}
        for key, position in table.header.columns.items():
            if spec := SECTIONS.fields.get(key):
                cells = table.cells(position)
                values = [cells[row] for row in rows]
                if key == "section_id":
                    values = [name or cell for name, cell in zip(checked.ids, values, strict=True)]
                elif isinstance(spec, Number):  # “470,5” goes out as a number, and what is faulty as it came
                    read = checked.section_columns[key]
                    values = [cells[row] if read.faulty[row] else read[row] for row in rows]
                columns[position] = OutColumn.of_field(key, spec, self.language, values)
        others = {position: column for position, column in self._passed_on.items() if column}
        columns |= zip(others, with_free_ids(others.values(), (*SECTIONS.fields, *RESULT_IDS)), strict=True)
        return [columns[position] for position in sorted(columns)]

    @cached_property
    def _passed_on(self) -> dict[int, OutColumn | None]:
        """The user's further columns, by position."""
        table = self.checked.tables.sections
        types, columns = self.source.types.get(table.sheet.name), {}
        for position, written in table.other_columns().items():
            name, cells = written or f"column_{column_letters(position)}", self._by_section(table.cells(position))
            stored_as = types[position] if types else ""
            columns[position] = None if cells is None else OutColumn(name, name, cells, stored_as=stored_as)
        return columns

    def _by_section(self, cells: list[Cell]) -> list[Cell] | None:
        """None for a column of a flat list that varies within a section: that one describes the traffic."""
        if not self.checked.tables.flat:
            return cells
        values, codes = distinct(cells)
        section = self.checked.section
        rows = np.flatnonzero(~np.array([is_empty(value) for value in values])[codes] & (section >= 0))
        chosen = np.full(len(self), -1)
        chosen[section[rows]] = codes[rows]
        if (chosen[section[rows]] != codes[rows]).any():
            return None
        return [values[code] if code >= 0 else None for code in chosen.tolist()]

    def _warning_texts(self) -> list[str]:
        parts: list[list[str]] = [[] for _ in range(len(self))]
        for message, sections in (*self.section_warnings, *self.section_estimates):
            text = message.text(self.language)
            for section in sections.tolist():
                parts[section].append(text)
        return [" ".join(texts) for texts in parts]

    def _by_train(self) -> OutTable:
        checked, sums, section = self.checked, self.run_sums, self._section_of_run
        names = checked.compositions.names
        columns = [
            self._column("section_id", [checked.ids[number] for number in section.tolist()]),
            self._column("train", [names[number] for number in checked.composition[self.runs].tolist()]),
        ]
        for key in RUN_KEYS:
            column = checked.run_columns[key]
            values = [column.values[code] for code in column.codes[self.runs].tolist()]
            columns.append(OutColumn.of_field(key, TRAFFIC.fields[key], self.language, values))
        share = 100 * ratio(sums.at_microphone, sum_by(section, sums.at_microphone, len(self))[section])
        figures = {"leq": sums.leq_db, "lwa": sums.lwa_db, "sigma": sums.sigma_db, "share": share}
        for index, period in enumerate(lsv.PERIODS):
            columns += [
                self._column(f"{key}_{period}", figures[key][:, index], FIGURES.get(key, "%")) for key in figures
            ]
        return OutTable("by_train", title("by_train", self.language), columns)

    def _spectra(self, energy: Floats) -> OutTable:
        levels_db, columns = to_level(energy), [self._column("section_id", self.checked.ids)]
        for period, height, band in np.ndindex(*energy.shape[1:]):
            key, frequency_hz = f"lwa_{lsv.PERIODS[period]}", FREQUENCIES.bands[band]
            name = f"{title(key, self.language)}, {HEIGHTS_M[height]:g} m, {frequency_hz:g} Hz"
            values = levels_db[:, period, height, band]
            columns.append(OutColumn(f"{key}_{HEIGHT_KEYS[height]}_{frequency_hz:g}", name, values, "dB(A)"))
        return OutTable("spectra", title("spectra", self.language), columns, self.geometry)

    def _about(self) -> OutTable:
        notes = [*self.warnings, *([notices.MARGIN] if "margin" in self.figures else []), notices.UNCERTAINTY]
        items = [
            (N_("Input file"), shown(PureWindowsPath(self.filename).name, 200)),
            (N_("Sections calculated"), self.computed),
            (N_("Sections refused"), self.refused),
            (N_("Problems found"), len(self.problems)),
            *((N_("Estimate used"), estimate) for estimate in self.estimates),
            *((N_("Note"), note) for note in (*notes, INDEPENDENT)),
        ]
        return about_table(provenance(), items, self.language)
