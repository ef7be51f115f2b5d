"""Measurements as files. A file must give what the same numbers give as JSON (an identity)."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emission.engine import sonroad
from emission.engine.bands import THIRD_OCTAVES
from emission.engine.messages import InputError
from emission.engine.sonroad.examples import leq_measurement, pass_bys
from emission.formats.measurements import derive_surface
from emission.formats.reading import place_of
from tests.formats.tables import as_csv, xls, xlsx, zipped

BANDS = list(THIRD_OCTAVES.bands)
SPB = pass_bys() | {"air_temperature_celsius": 21.5, "gradient_percent": -3}


def events(bands=BANDS):
    head = ["Kategorie", "Geschwindigkeit", "Lufttemperatur", "Steigung", *bands]
    return [head, *([3, event["speed_kmh"], 21.5, -3, *event["event_level_db"]] for event in SPB["events"])]


def leq_tables():
    sem = leq_measurement()
    keys = ["category", "speed_kmh", "count", "distance_m", "air_temperature_celsius"]
    return {
        "Leq": [["duration_hours", *BANDS], [1, *sem["measured_leq_db"]]],
        "Counted": [keys, *([(sem | row)[key] for key in keys] for row in sem["vehicles"])],
    }


def refused(tables):
    with pytest.raises(InputError) as caught:
        derive_surface(xlsx(tables), "site.xlsx")
    return [
        (each.code, place and (place.sheet, place.cell)) for each in caught.value.problems for place in [place_of(each)]
    ]


@pytest.mark.parametrize(
    "content",
    [
        xlsx({"Any name": [["Dorfstrasse, 3 May"], [], *events()]}),
        xls({"Sheet1": events([f"{band / 1000:g} kHz" if band >= 1000 else f"{band} Hz [dB]" for band in BANDS])}),
        as_csv(events(), ";", "cp1252", ","),
        as_csv([row[::-1] for row in events()], "\t", "utf-16"),
    ],
    ids=["title", "kHz", "decimal comma", "reversed"],
)
def test_pass_bys_give_what_their_json_gives(content):
    assert derive_surface(content, "site")["template"]["surface_correction_db"] == pytest.approx(
        sonroad.surface_from_spb(SPB)["template"]["surface_correction_db"]
    )


def test_an_leq_may_come_as_two_zipped_csv_files():
    content = zipped({f"{name}.csv": as_csv(rows) for name, rows in leq_tables().items()})
    expected = sonroad.surface_from_sem(leq_measurement())["template"]["surface_correction_db"]
    assert derive_surface(content, "site.zip")["template"]["surface_correction_db"] == pytest.approx(expected)


def test_all_bad_cells_are_named_at_once():
    rows = events()
    rows[1][0], rows[2][1], rows[2][2], rows[3][5] = "3b", 140, None, "loud"
    cells = [("no_coefficients", "A2"), ("out_of_range", "B3"), ("missing", "C3"), ("not_a_number", "F4")]
    assert refused({"S": rows}) == [(code, ("S", cell)) for code, cell in cells]


def test_a_weighted_levels_are_refused():
    assert refused({"S": events([f"{band} Hz [dB(A)]" for band in BANDS])}) == [("wrong_unit", ("S", "E1"))]
    head, *rows = events()
    assert refused({"S": [head, [None] * 4 + ["dB(A)"] * 24, *rows]}) == [("wrong_unit", ("S", "E2"))]


def test_a_gradient_under_another_name_is_not_taken_as_level_road():
    rows = events()
    rows[0][3] = "Längsneigung"
    assert refused({"S": rows}) == [("misspelt_column", ("S", "D1"))]


def test_a_file_holds_one_whole_measurement():
    leq, counted = leq_tables().values()
    assert refused({"S": [["nothing", "here"]]}) == [("no_table", None)]
    assert refused({"S": leq}) == [("no_table", None)]
    assert refused({"S": events()[:1]}) == [("no_rows", ("S", ""))]
    assert refused({"S": [row[:-1] for row in events()]}) == [("missing_column", ("S", "1"))]
    assert refused({"S": [*leq, leq[1]], "T": counted}) == [("too_large", ("S", ""))]
    assert refused({"S": events(), "T": events()}) == [("repeated_table", ("T", ""))]


@given(st.integers(0, 3), st.integers(0, 27), st.text(max_size=8) | st.floats())
def test_any_cell_gives_a_surface_or_a_message(row, column, cell):
    rows = events()
    rows[row][column] = cell
    try:
        template = derive_surface(as_csv(rows), "site.csv")["template"]
    except InputError as error:
        assert all(problem.text("de") for problem in error.problems)
    else:
        assert sonroad.SURFACE.spec.parse(template) == template
