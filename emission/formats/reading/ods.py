"""OpenDocument spreadsheets."""

import zipfile
from xml.etree.ElementTree import Element

from emission.formats.reading.archive import attributes, elements, local
from emission.formats.reading.cells import Cell, Date, Unreadable, number_cell
from emission.formats.reading.sheet import Book, Grid

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_ods(archive: zipfile.ZipFile, book: Book) -> None:
    grid, row = None, 0
    merged: list[tuple[int, int, int]] = []
    with archive.open("content.xml") as stream:
        for name, element in elements(stream, {"table-row"}, {"table"}):
            if name == "table":
                _close(grid, merged)
                grid, row, merged = Grid(book, element.get(f"{_TABLE}name", "")), 0, []
            elif grid:
                row += _read_row(element, grid, row, merged)
    _close(grid, merged)


def _close(grid: Grid | None, merged: list[tuple[int, int, int]]) -> None:
    if grid:
        for extent in merged:
            grid.merge_down(*extent)
        grid.close()


def _read_row(element: Element, grid: Grid, row: int, merged: list[tuple[int, int, int]]) -> int:
    """Returns how many rows the element stands for."""
    rows, column = _count(element, "number-rows-repeated"), 0
    for child in element:
        columns, cell = _count(child, "number-columns-repeated"), _cell(child)
        if cell is not None:
            grid.reach(row + rows - 1, column + columns - 1)
            for each in range(row, row + rows):
                grid.row(each, column)[column : column + columns] = [cell] * columns
            if (spanned := _count(child, "number-rows-spanned")) > 1:
                merged.append((row, row + spanned - 1, column))
        column += columns
    return rows


def _count(element: Element, name: str) -> int:
    return max(int(element.get(_TABLE + name, 1)), 1)


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    if kind in ("float", "currency", "percentage") and element.get(_CALC_TYPE) != "error":
        value = element.get(f"{_OFFICE}value")
        return number_cell(float(value), "percent" if kind == "percentage" else "") if value else Unreadable()
    if kind in ("date", "time"):
        return Date(element.get(f"{_OFFICE}{kind}-value", "").replace("T00:00:00", ""))
    if kind == "boolean":
        return element.get(f"{_OFFICE}boolean-value") in ("true", "1")
    paragraphs = [_text(child) for child in element if local(child.tag) == "p"]
    text, formula = "\n".join(paragraphs), element.get(f"{_TABLE}formula")
    if element.get(_CALC_TYPE) == "error" or (formula and text.startswith(("#", "Err:"))):
        return Unreadable(text)
    if formula and kind is None and not paragraphs:
        return Unreadable()
    return text or element.get(f"{_OFFICE}string-value") or None


def _text(element: Element) -> str:
    name = local(element.tag)
    if name == "s":
        return " " * min(int(attributes(element).get("c", 1)), 20)
    if name in ("tab", "line-break"):
        return "\t" if name == "tab" else "\n"
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
