"""The three tables of a section list, and how they are found in a file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from emission.engine.catalogue import Catalogue
from emission.engine.fields import Text
from emission.engine.lsv import PERIODS
from emission.engine.messages import InputError, Message, shown
from emission.engine.sonrail.inputs import SECTION, SECTION_TRAIN, TRACK_FIELDS
from emission.engine.sonrail.kinds import VEHICLE_ROW
from emission.formats.rail_columns import lookalikes
from emission.formats.reading import Header, Sheet, find_header, located
from emission.formats.reading.header import match_title
from emission.formats.tables import Layout, Table, check_version
from emission.formats.tables.layout import Title, is_named
from emission.formats.vehicle_table import NO_ROWS
from emission.language import N_

SECTION_KEYS = (*TRACK_FIELDS, "lre_max_day", "lre_max_night")
RUN_KEYS = ("trains_day", "trains_night", "speed_kmh", "speed_night_kmh")
FIGURES = {"trains": "", "leq": "dB(A)", "k1": "dB", "lr": "dB(A)", "lre": "dB(A)", "lwa": "dB(A)", "sigma": "dB"}
RESULT_IDS = (*(f"{key}_{period}" for key in (*FIGURES, "margin") for period in PERIODS), "warning", "error")

_SECTION = {"section_id": Text(), **{key: SECTION.fields[key] for key in SECTION_KEYS}}
_TRAFFIC = {
    "section_id": Text(),
    "train": Text(note=N_("A train from the table of trains, one of your own or a built-in one.")),
    **{key: SECTION_TRAIN.fields[key] for key in RUN_KEYS},
}
_TRAIN = {"train": Text(), **{"vehicle" if key == "series" else key: spec for key, spec in VEHICLE_ROW.fields.items()}}

SECTIONS = Layout("sections", _SECTION, lookalikes=lookalikes(_SECTION))
TRAFFIC = Layout("traffic", _TRAFFIC, lookalikes=lookalikes(_TRAFFIC))
TRAINS = Layout("trains", _TRAIN, lookalikes=lookalikes(_TRAIN))
FLAT = Layout("traffic", _SECTION | _TRAFFIC, lookalikes=lookalikes(_SECTION | _TRAFFIC))
_ANY_NAME = TRAINS.names | FLAT.names
_HOMES = {"flats_percent": TRAINS, "speed_night_kmh": TRAFFIC} | dict.fromkeys(TRACK_FIELDS, SECTIONS)

NO_TABLE = Message(
    "missing_table", N_("The table “{name}” is missing. It needs a row of titles with these columns: {columns}.")
)
SECOND_TABLE = Message("repeated_table", N_("This is a table “{name}”, as is “{other}”. Join the two, or remove one."))
MISPLACED = Message(
    "misplaced_column", N_("The column “{value}” would have no effect here; move it to the table “{name}”.")
)
IGNORED = Message("ignored_table", N_("This table is no part of a list and was not read."))


@dataclass(frozen=True)
class ListTables:
    """In a flat list, ``sections`` and ``traffic`` are the same table."""

    sections: Table
    traffic: Table
    trains: Table | None
    warnings: list[Message]

    @property
    def flat(self) -> bool:
        return self.sections is self.traffic


def find_tables(sheets: list[Sheet], catalogue: Catalogue) -> ListTables:
    """Raises ``InputError`` with all that is wrong with the tables and their headers."""
    found, problems, warnings = sort_sheets(sheets, _layout_of)
    if len(found.keys() & {SECTIONS, TRAFFIC}) == 1:
        only = SECTIONS if SECTIONS in found else TRAFFIC
        if (keys := _keys(found[only])) & {"rail_roughness", "track"} and keys & {"train", "speed_kmh"}:
            found[FLAT] = found.pop(only)
    if FLAT not in found:
        problems += [missing_table(layout) for layout in (SECTIONS, TRAFFIC) if layout not in found]

    headers = {}
    for layout, sheet in found.items():
        if header := find_header(sheet, layout.names, 1):
            headers[layout] = header
            problems += layout.header_problems(sheet, header, RESULT_IDS)
            problems += misplaced(layout, sheet, header, _HOMES, _ANY_NAME)
        else:
            problems.append(located(missing_table(layout), sheet.place()))
    if problems:
        raise InputError(problems)
    tables = {layout: Table(found[layout], header, layout, catalogue) for layout, header in headers.items()}
    sections, traffic = (tables[FLAT if FLAT in tables else layout] for layout in (SECTIONS, TRAFFIC))
    if not len(sections):
        raise InputError(located(NO_ROWS, sections.sheet.place()))
    return ListTables(sections, traffic, tables.get(TRAINS), warnings)


def sort_sheets(
    sheets: list[Sheet], layout_of: Callable[[Sheet], Layout | None]
) -> tuple[dict[Layout, Sheet], list[Message], list[Message]]:
    """The sheet of each layout, then problems and warnings about the others."""
    check_version(sheets)
    found: dict[Layout, Sheet] = {}
    problems, warnings = [], []
    for sheet in (sheet for sheet in sheets if sheet.rows):
        layout = layout_of(sheet)
        if layout in found:  # it may hold the rest of the traffic, so it cannot be passed over
            second = SECOND_TABLE.at(name=Title(layout.id), other=shown(found[layout].name))
            problems.append(located(second, sheet.place()))
        elif layout:
            found[layout] = sheet
        elif not is_named(sheet, "about") and not is_named(sheet, "choices"):
            warnings.append(located(IGNORED, sheet.place()))
    return found, problems, warnings


def _keys(sheet: Sheet) -> set[str]:
    header = find_header(sheet, _ANY_NAME)
    return set(header.columns) if header else set()


def _layout_of(sheet: Sheet) -> Layout | None:
    """By the columns, so that “Sheet1” serves too; failing that by the name, so that a bad header is reported."""
    keys = _keys(sheet)
    if "section_id" in keys and "train" in keys:
        return TRAFFIC
    if "section_id" in keys and keys & {"rail_roughness", "track"}:
        return SECTIONS
    if "count" in keys and keys & {"train", "vehicle"}:
        return TRAINS
    if named := [layout for layout in (SECTIONS, TRAFFIC, TRAINS) if is_named(sheet, layout.id)]:
        return named[0]
    if keys & {"trains_day", "trains_night"} and "speed_kmh" in keys:
        return TRAFFIC
    return None


def missing_table(layout: Layout) -> Message:
    return NO_TABLE.at(name=Title(layout.id), columns=layout.required)


def misplaced(
    layout: Layout, sheet: Sheet, header: Header, homes: Mapping[str, Layout], names: Mapping[str, str]
) -> list[Message]:
    """Columns that belong to another table, where they would change a level."""
    return [
        located(MISPLACED.at(key, value=shown(written), name=Title(homes[key].id)), sheet.place(header.row, column))
        for column, written in header.others.items()
        if (key := match_title(written, names)[0]) and key in homes and key not in layout.fields
    ]
