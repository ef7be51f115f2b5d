"""A workbook that is ready to hand on: frozen headers with units, filters and fitting widths."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter

from emission.formats.reading import Cell, Date, Percent, cell_text
from emission.formats.reading.progress import Progress
from emission.formats.writers.output import CHUNK_ROWS, OutColumn, OutTable

SHEET_ROWS = 1_000_000  # a longer table goes on in a further sheet; Excel ends at 1,048,576
PROSE_WIDTH = 110
LINE_POINTS = 15
_HEADER = {"bold": True, "bg_color": "#E9EDF1", "bottom": 1, "text_wrap": True}
_STYLES = {
    "header": _HEADER,
    "number_header": _HEADER | {"align": "right"},
    "level": {"num_format": "0.0"},
    "count": {"num_format": "0.0##"},
    "percent": {"num_format": "0.0#%"},
    "date": {"num_format": "yyyy-mm-dd"},
    "moment": {"num_format": "yyyy-mm-dd hh:mm:ss"},
    "prose": {"text_wrap": True, "align": "left", "indent": 1},
    "text": {"num_format": "@"},
}


class Workbook:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.styles = {name: book.add_format(style) for name, style in _STYLES.items()}

    def add(self, table: OutTable, progress: Progress = lambda share: None) -> Any:
        """Returns the table's last sheet."""
        styles = [self._style(table, column) for column in table.columns]
        prose = [at for at, column in enumerate(table.columns) if _is_prose(table, column)]
        sheet = self._sheet(table, 0)
        for rows in table.chunks(progress):
            if rows.start and rows.start % SHEET_ROWS < CHUNK_ROWS:
                sheet = self._sheet(table, rows.start)
            chunk = zip(*(column.cells(rows) for column in table.columns), strict=True)
            for row, cells in enumerate(chunk, rows.start % SHEET_ROWS + 1):
                # Not every program fits a row to its wrapped text.
                if (longest := max((len(cells[at] or "") for at in prose), default=0)) > PROSE_WIDTH:
                    sheet.set_row(row, min(LINE_POINTS * math.ceil(longest / PROSE_WIDTH), 400))
                for column, cell in enumerate(cells):
                    if type(cell) is float and math.isfinite(cell):
                        sheet.write_number(row, column, cell, styles[column])
                    elif cell is not None and cell != "":
                        self._write(sheet, row, column, cell, styles[column])
        return sheet

    def _style(self, table: OutTable, column: OutColumn) -> Any:
        if column.calculated:
            return self.styles["level" if column.unit else "count"]
        return self.styles["prose"] if _is_prose(table, column) else None

    def _sheet(self, table: OutTable, start: int) -> Any:
        sheet = self.book.add_worksheet(f"{table.title} {start // SHEET_ROWS + 1}" if start else table.title)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1 + len(table.columns) // 12, 0)
        sheet.repeat_rows(0)
        sheet.repeat_columns(0)
        sheet.freeze_panes(1, 1)
        widths = [_width(column, PROSE_WIDTH if _is_prose(table, column) else 45) for column in table.columns]
        lines = max(
            math.ceil(len(each.heading) / (width - 4)) for each, width in zip(table.columns, widths, strict=True)
        )
        sheet.set_row(0, LINE_POINTS * min(lines, 4) + 3)
        for position, column in enumerate(table.columns):
            sheet.set_column(position, position, widths[position])
            is_number = column.calculated or column.stored_as.startswith(("int", "float"))
            self._write(sheet, 0, position, column.heading, self.styles["number_header" if is_number else "header"])
        if table.id != "about":
            sheet.autofilter(0, 0, min(len(table) - start, SHEET_ROWS), len(table.columns) - 1)
        return sheet

    def _write(self, sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
        if isinstance(cell, bool):
            sheet.write_boolean(row, column, cell)
        elif isinstance(cell, int):
            sheet.write_number(row, column, cell, style)
        elif isinstance(cell, Percent) and math.isfinite(cell.percent):
            sheet.write_number(row, column, cell.percent / 100, self.styles["percent"])
        elif isinstance(cell, Date) and (moment := as_moment(cell)) and moment.year > 1900:
            sheet.write_datetime(row, column, moment, self.styles["date" if len(cell.iso) == 10 else "moment"])
        else:
            text = cell if isinstance(cell, str) else cell_text(cell)
            # XlsxWriter takes a text between these tags for XML of its own.
            sheet.write_string(row, column, f"{text[:32_000]} " if text.startswith("<r>") else text, style)


def as_moment(cell: Date) -> datetime | None:
    """None for a mere time, and for one with a time zone, which stay text."""
    try:
        moment = datetime.fromisoformat(cell.iso)
    except ValueError:
        return None
    return None if moment.tzinfo else moment


def _is_prose(table: OutTable, column: OutColumn) -> bool:
    return table.id == "about" or column.id in (("problem",) if table.id == "problems" else ("warning", "error"))


def _width(column: OutColumn, at_most: int) -> int:
    longest_word = max(map(len, column.heading.split()), default=0)
    content = (
        0
        if column.calculated
        else max((len(cell_text(cell)) for cell in islice(filter(None, column.values), 500)), default=0)
    )
    return min(max(13, longest_word + 5, content + 2), at_most)


@contextmanager
def new_workbook(path: Path, *, row_by_row: bool = True) -> Iterator[Workbook]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch, path.open("wb") as file:
        options = {"constant_memory": row_by_row, "tmpdir": scratch, "use_zip64": True}
        book = xlsxwriter.Workbook(file, options | {"default_format_properties": {"valign": "top"}})
        yield Workbook(book)
        book.close()


def write_workbook(tables: Iterable[tuple[OutTable, Progress]], path: Path) -> None:
    with new_workbook(path) as workbook:
        for table, progress in tables:
            workbook.add(table, progress)
