"""Damage gives a message, and a bug of ours does not. One small case for each kind that was found."""

import struct

import pytest

from emission.formats.reading import read_sheets
from tests.formats.tables import ods, xls, xlsx, zipped
from tests.formats.test_reading import TABLE, edited, refusal

BOOK, ARCHIVE = xlsx({"S": TABLE}), zipped({"a.csv": "a,b"})
DAMAGED = {
    "text before the first": edited(BOOK, rb"<v>0<", b"<v>-1<"),
    "text after the last": edited(BOOK, rb"<v>0<", b"<v>99<"),
    "endless index": edited(BOOK, rb"<v>0<", b"<v>%s<" % (b"9" * 5000)),
    "no number": edited(BOOK, rb"80\.5", b"80,5"),
    "row 0": edited(BOOK, rb'"B2"', b'"B0"'),
    "no target": edited(BOOK, rb"Target=", b"Other="),
    "no part": edited(BOOK, rb"sheet1\.xml", b"sheet9.xml"),
    "unknown encoding": edited(BOOK, rb"UTF-8", b"UTF-9"),
    "unsupported encoding": edited(BOOK, rb"UTF-8", b"big5"),
    "directory outside": ARCHIVE[:-6] + struct.pack("<IH", 2**31, 0),
    "repeat count": ods('<table:table-row table:number-rows-repeated="x"/>'),
    "nested text": ods(f"<table:table-row><c><p>{'<b>' * 5000}{'</b>' * 5000}</p></c></table:table-row>"),
    "cut header": xls({"S": TABLE})[:20],
    "cut xls": xls({"S": TABLE})[:1500],
}


@pytest.mark.parametrize("case", DAMAGED)
def test_damage_is_refused(case):
    assert refusal(DAMAGED[case]).code == "unreadable_file"


def test_empty_cells_are_not_parsed_without_end():
    padded = edited(BOOK, rb"</sheetData>", b"<row>%s</row></sheetData>" % (b"<c></c>" * 300))
    assert refusal(padded, cells=100).code == "too_large"
    assert refusal(ods("<table:table-row/>" * 300), cells=100).code == "too_large"


@pytest.mark.parametrize("bug", [KeyError, IndexError, ValueError, RuntimeError])
def test_a_bug_of_ours_is_not_blamed_on_the_file(bug, monkeypatch):
    def faulty(*_):
        raise bug

    monkeypatch.setattr("emission.formats.reading.sheet.Grid.close", faulty)
    with pytest.raises(bug):
        read_sheets(BOOK, "upload")
