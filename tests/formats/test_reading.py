"""Expected cells are what was written, by other libraries, or what python-calamine reads."""

import contextlib
import datetime
import io
import re

import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from emission.engine.fields import Number, Text
from emission.engine.messages import InputError
from emission.engine.sonrail.kinds import FLATS_PERCENT, SPEED_KMH
from emission.formats import names
from emission.formats.reading import (
    Date,
    Limits,
    Percent,
    Place,
    Unreadable,
    field_value,
    find_header,
    located,
    place_of,
    read_sheets,
)
from tests.formats.tables import SAMPLE, as_csv, ods, sample_tables, unzipped, xls, xlsx, zipped

SHEET = "xl/worksheets/sheet1.xml"
TABLE = [["name", "speed"], ["Zürich & <Genève>", 80.5], ["b", 100.0]]


def rows_of(content, name="upload"):
    return read_sheets(content, name)[0].rows


def refusal(content, **limits):
    with pytest.raises(InputError) as caught:
        read_sheets(content, "upload", Limits(**limits))
    return caught.value.problems[0]


def edited(content, pattern, replacement, only=""):
    parts = unzipped(content)
    changed = {name: re.sub(pattern, replacement, xml) if only in name else xml for name, xml in parts.items()}
    assert changed != parts
    return zipped(changed)


@pytest.mark.parametrize("content", [SAMPLE.read_bytes(), xls(sample_tables())], ids=["xlsx", "xls"])
def test_cells_agree_with_calamine(content):
    oracle = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = read_sheets(content, "misleading.csv")
    assert [sheet.name for sheet in sheets] == oracle.sheet_names
    for sheet in sheets:
        ours = [["" if cell is None else cell for cell in row] for row in sheet.rows]
        assert ours == oracle.get_sheet_by_name(sheet.name).to_python()


WORDS = st.text("aZé€𝄞 <&>\"';,\n_x0", min_size=1, max_size=12).filter(lambda text: text == text.strip())
NUMBERS = st.floats(-1e9, 1e9).map(lambda number: round(number, 4))


@given(st.lists(st.lists(WORDS | NUMBERS | st.booleans(), min_size=3, max_size=3), min_size=1, max_size=5))
def test_workbooks_round_trip(rows):
    assert rows_of(xlsx({"S": rows})) == rows
    assert rows_of(xls({"S": rows})) == rows


def test_xls_texts_run_on_over_records():
    rows = [[f"{'äb€'[row % 3]}{row}" * 90] for row in range(300)]
    assert rows_of(xls({"S": rows})) == rows


@pytest.mark.parametrize(
    ("pattern", "replacement", "only"),
    [
        (rb'<dimension ref="[^"]*"', b'<dimension ref="A1"', SHEET),
        (rb'<dimension ref="[^"]*"', b'<dimension ref="A1:XFD1048576"', SHEET),
        (rb'uniqueCount="\d+"', b'uniqueCount="4000000000"', ""),
        (rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006", rb"purl.oclc.org/ooxml/\1", ""),
        (rb' r="\w+"', b"", SHEET),
        (rb'<c (r="\w+") (t="s")', rb"<c \2 \1", SHEET),
        (rb"<v>", b"\n  <v>", SHEET),
        (rb'"', b"'", SHEET),
        (rb"</sheetData>", b'<!-- <c r="A9"><v>1</v></c> --></sheetData>', SHEET),
    ],
    ids=["small", "huge", "strings", "strict", "no addresses", "order", "indented", "quotes", "comment"],
)
def test_other_ways_to_write_the_same_workbook(pattern, replacement, only):
    assert rows_of(edited(xlsx({"S": TABLE}), pattern, replacement, only)) == TABLE


def test_formula_without_value_and_error_cell_are_not_empty():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["=1+1", "#REF!"])
    book.save(file)
    assert rows_of(file.getvalue()) == [[Unreadable(), Unreadable("#REF!")]]


def test_a_formulas_zero_is_a_value_only_in_a_calculated_workbook():
    content = xlsx({"S": [["=1-1", 0]]})
    assert rows_of(content) == [[Unreadable(), 0]]
    assert rows_of(edited(content, rb' fullCalcOnLoad="1"', b"")) == [[0, 0]]


def test_xlsx_percent_date_and_merged_cells():
    def change(book, sheet):
        for column, code in enumerate(["0%", "d.mmm", '0.0" m"', '0"%"', "[Red]0.0"]):
            sheet.write(0, column, 0.07 if column == 0 else 45047, book.add_format({"num_format": code}))
        sheet.merge_range("A2:A3", "both")
        sheet.write("B3", 1)

    rows = rows_of(xlsx({"S": []}, change))
    assert rows[0] == [Percent(7), Date("2023-05-01"), 45047, 45047, 45047]
    assert rows[1][0] == rows[2][0] == "both"


def test_xls_percent_date_error_and_formula():
    def change(sheet):
        sheet.write(0, 0, 0.25, xlwt.easyxf(num_format_str="0%"))
        sheet.write(0, 1, datetime.date(2023, 5, 1), xlwt.easyxf(num_format_str="D-MMM"))
        sheet.row(0).set_cell_error(2, "#REF!")
        sheet.write(0, 3, xlwt.Formula("1+1"))

    assert rows_of(xls({"S": []}, change)) == [[Percent(25), Date("2023-05-01"), Unreadable("#REF!"), Unreadable()]]


def test_ods_percent_date_error_formula_and_repeats():
    row = """<table:table-row table:number-rows-repeated="2">
      <table:table-cell office:value-type="percentage" office:value="0.25"/>
      <table:table-cell office:value-type="date" office:date-value="2023-05-01"/>
      <table:table-cell table:formula="of:=1/0" office:value-type="string"><text:p>#DIV/0!</text:p></table:table-cell>
      <table:table-cell table:formula="of:=1+1" table:number-columns-repeated="2"/>
      <table:table-cell table:number-columns-repeated="16000"/></table:table-row>
      <table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>"""
    cells = [Percent(25), Date("2023-05-01"), Unreadable("#DIV/0!"), Unreadable(), Unreadable()]
    assert rows_of(ods(row)) == [cells, cells]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman", "cp850"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_csv_in_any_encoding_and_separator(encoding, separator):
    rows = [["Ort", "Züge"], ["Genève", "1,5"], ["Château-d'Oex", "2,5"]]
    assert rows_of(as_csv([["Title, 2019"], *rows], separator, encoding))[1:] == rows


def test_zipped_csv_files_are_sheets():
    content = zipped({"list/a.csv": "x,y", "list/b.CSV": "sep=;\nz;1", "__MACOSX/._a.csv": "\0", "photo.png": "\0"})
    sheets = read_sheets(content, "list.zip")
    assert [(sheet.name, sheet.rows) for sheet in sheets] == [("a.csv", [["x", "y"]]), ("b.CSV", [["z", "1"]])]


def test_stray_cell_is_named():
    problem = refusal(xlsx({"S": TABLE}, lambda book, sheet: sheet.write("XFD6001", "x")))
    assert problem.code == "too_large"
    assert problem.text().startswith("Sheet S, cell XFD6001: ")


@pytest.mark.parametrize(
    "limit", [{"file_bytes": 99}, {"unpacked_bytes": 99}, {"rows": 2}, {"cells": 11}, {"sheets": 1}]
)
def test_limits(limit):
    assert refusal(xlsx({"S": TABLE, "T": TABLE}), **limit).code == "too_large"


def test_repeated_ods_cells_count_towards_the_limits():
    cell = '<table:table-cell table:number-columns-repeated="400" office:value-type="float" office:value="1"/>'
    content = ods(f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>')
    assert refusal(content).code == "too_large"


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty_file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "unreadable_file"),
        (b'a,b\n1,"2\n3,4\n', "bad_quotes"),
        ("a,ü\n".encode() + "b,ü\n".encode("cp1252"), "bad_encoding"),
        (SAMPLE.read_bytes()[:5000], "unreadable_file"),
        (edited(xlsx({"S": TABLE}), rb"(?s)<row r=.3.*", b"", SHEET), "unreadable_file"),
        (edited(xlsx({"S": TABLE}), rb"<sst", b'<!DOCTYPE sst [<!ENTITY a "a">]><sst'), "unreadable_file"),
    ],
    ids=["empty", "picture", "quote", "mixed", "cut zip", "cut sheet", "entities"],
)
def test_unusable_files(content, code):
    assert refusal(content).code == code


@pytest.mark.parametrize("content", [xlsx({"S": TABLE}), xls({"S": TABLE}), as_csv(TABLE)], ids=["xlsx", "xls", "csv"])
@given(changes=st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 255)), min_size=1, max_size=30))
def test_damage_gives_sheets_or_a_message(content, changes):
    damaged = bytearray(content)
    for share, byte in changes:
        damaged[int(share * len(damaged))] = byte
    with contextlib.suppress(InputError):
        assert all(len({*map(len, sheet.rows)}) <= 1 for sheet in read_sheets(bytes(damaged), "upload"))


def test_what_the_progress_callback_raises_is_not_taken_for_damage():
    def stop(share):
        raise ValueError("stop")

    with pytest.raises(ValueError, match="stop"):
        read_sheets(SAMPLE, "sample.xlsx", progress=stop)


def test_cells_as_field_values():
    assert field_value(Percent(25), FLATS_PERCENT) == FLATS_PERCENT.parse(field_value("25 %", FLATS_PERCENT)) == 25
    assert SPEED_KMH.parse(field_value("80,5 km/h", SPEED_KMH)) == 80.5
    assert field_value(100.0, Text()) == "100"
    assert field_value(12345678901234.0, Text()) == "12345678901234"
    assert field_value(Percent(80), SPEED_KMH).code == "percent_cell"
    assert field_value(Date("2023-05-01"), Number(0, 1e6)).code == "date_cell"
    assert field_value(Unreadable(), FLATS_PERCENT).code == "formula_without_value"


def test_header_below_titles_and_with_units():
    titles = ["GESCHWINDIGKEIT [km/h]", "Fixed emission day (dB(A))", "Ort", "Longueur en m", "speed_kmh"]
    [sheet] = read_sheets(as_csv([["Speed"], [], titles]), "a.csv")
    header = find_header(sheet, names.lookup(["speed_kmh", "lre_max_day", "length_m"]))
    assert (header.row, header.columns) == (2, {"speed_kmh": 0, "lre_max_day": 1, "length_m": 3})
    assert (header.others, header.repeated) == ({2: "Ort"}, [("speed_kmh", 4)])


def test_a_placed_message_keeps_its_code_and_values():
    with pytest.raises(InputError) as caught:
        SPEED_KMH.parse(240, path="speed_kmh")
    problem = located(caught.value.problems[0], Place("Traffic {0}", 13, 3))
    assert problem.text() == "Sheet Traffic {0}, cell D14: 240 km/h is outside the valid range of 50 to 200 km/h."
    assert (problem.code, problem.field, problem.values["maximum"]) == ("out_of_range", "speed_kmh", 200)
    assert place_of(problem).cell == "D14"
