"""Small files for the tests of readers and lists."""

import csv
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import xlsxwriter
import xlwt

DATA = Path(__file__).parent / "data"
SAMPLE = DATA / "sample.xlsx"


def sample_tables():
    book = openpyxl.load_workbook(SAMPLE)
    return {sheet.title: [list(row) for row in sheet.iter_rows(values_only=True)] for sheet in book}


def assert_sample_levels(rows):
    """sample_expected.csv comes from an independent calculation."""
    with (DATA / "sample_expected.csv").open(encoding="utf-8") as file:
        expected = list(csv.DictReader(file))
    assert [row["section_id"] for row in rows] == [row.pop("section_id") for row in expected]
    for key in expected[0]:
        ours, theirs = (
            [np.nan if row[key] in ("", None) else float(row[key]) for row in each] for each in (rows, expected)
        )
        np.testing.assert_allclose(ours, theirs, atol=0.01, rtol=0, err_msg=key)


def records(table):
    ids = [column.id for column in table.columns]
    return [dict(zip(ids, row, strict=True)) for row in zip(*(each.cells() for each in table.columns), strict=True)]


def xlsx(tables, change=None):
    """As XlsxWriter saves it: a formula is stored with the value 0."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if change:
            change(book, book.worksheets()[0])
    return file.getvalue()


def xls(tables, change=None):
    book, file = xlwt.Workbook(), io.BytesIO()
    for name, rows in tables.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
    if change:
        change(book.get_sheet(0))
    book.save(file)
    return file.getvalue()


def as_csv(rows, separator=",", encoding="utf-8", decimal="."):
    file = io.StringIO()
    writer = csv.writer(file, delimiter=separator)
    writer.writerows([str(cell).replace(".", decimal) if type(cell) is float else cell for cell in row] for row in rows)
    return file.getvalue().encode(encoding)


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def ods(rows_xml):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    table = f'<table:table table:name="S">{rows_xml}</table:table>'
    return zipped({"content.xml": f"<office:document-content {spaces}>{table}</office:document-content>"})


def flat(tables):
    """The traffic with its section's columns on each row."""
    (titles, *sections), (traffic_titles, *traffic) = tables["sections"], tables["traffic"]
    blank = [[None] * len(traffic_titles)]
    rows = [own + run[1:] for own in sections for run in [each for each in traffic if each[0] == own[0]] or blank]
    return [titles + traffic_titles[1:], *rows]
