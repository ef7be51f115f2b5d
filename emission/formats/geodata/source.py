"""The tables of an uploaded list. GDAL sees only a checked copy, under our own name and with one driver."""

import os
import pickle
import re
import shutil
import sqlite3
import subprocess
import sys
import time
import zipfile
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from emission.engine.messages import InputError, Message
from emission.formats.geodata import gdal_child
from emission.formats.geodata.geometry import Geometry
from emission.formats.reading import Cell, Date, Limits, Sheet, located, read_sheets
from emission.formats.reading.archive import members, open_archive
from emission.formats.reading.cells import number_cell
from emission.formats.reading.damage import refusing_damage
from emission.formats.reading.files import read_bytes
from emission.formats.reading.progress import Progress
from emission.language import N_

MAX_SECONDS = 300

DAMAGED = Message("unreadable_file", N_("The geodata are damaged or incomplete; export them again."))
SEVERAL = Message("several_geodatabases", N_("The zip file holds more than one geodatabase; keep one."))
VIEWS = Message("unreadable_file", N_("The GeoPackage has views or virtual tables; export them as ordinary layers."))
TOO_LARGE = Message(
    "too_large", N_("The geodata exceed the limit of {rows} rows a layer or {cells} values in all; split them.")
)
NO_MEASURES = Message("measures_dropped", N_("The M values of the geometry are not kept in the result."))
NO_CURVES = Message("curves_straightened", N_("Arcs in the geometry become short straight pieces in the result."))

_SQLITE = b"SQLite format 3\0"
_GDB_PART = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]")
_GDB_CATALOGUE = "a00000001.gdbtable"


@dataclass(frozen=True)
class Source:
    """A layer is a sheet whose row 0 holds the field names. All else is by the name of the sheet."""

    sheets: list[Sheet]
    geometries: dict[str, Geometry] = field(default_factory=dict)  # by sheet row, so that row 0 has none
    types: dict[str, list[str]] = field(default_factory=dict)  # the numpy type of each field
    losses: dict[str, list[Message]] = field(default_factory=dict)


def read_source(source: Path | bytes, filename: str, limits: Limits, progress: Progress) -> Source:
    content = read_bytes(source, limits)
    is_geopackage, archive = content.startswith(_SQLITE), None
    if content.startswith(b"PK\x03\x04"):
        with refusing_damage():
            archive = open_archive(content, limits)
    is_filegdb = archive and any(_GDB_PART.fullmatch(path.name.lower()) for path, _ in members(archive))
    if not is_geopackage and not is_filegdb:
        return Source(read_sheets(content, filename, limits, progress=progress))
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / ("list.gpkg" if is_geopackage else "list.gdb")
        with refusing_damage(DAMAGED):
            if archive:
                _unpack_filegdb(archive, path)
            else:
                path.write_bytes(content)
                _check_geopackage(path)
        layers = _run_gdal(path, "GPKG" if is_geopackage else "OpenFileGDB", limits, progress)
    result = Source([])
    for layer in layers:
        _add_layer(result, layer)
    return result


def _unpack_filegdb(archive: zipfile.ZipFile, target: Path) -> None:
    """Only the tables, and by their bare names, so that no path in the archive counts."""
    folders = {path.parent for path, _ in members(archive) if path.name.lower() == _GDB_CATALOGUE}
    if len(folders) != 1:
        raise InputError(SEVERAL if folders else DAMAGED)
    target.mkdir()
    for path, part in members(archive):
        if path.parent in folders and _GDB_PART.fullmatch(path.name.lower()):
            with archive.open(part) as packed, (target / path.name.lower()).open("wb") as file:
                shutil.copyfileobj(packed, file)


def _check_geopackage(path: Path) -> None:
    """A view is a program, and a virtual table may read other files."""
    try:
        with closing(sqlite3.connect(path)) as database:
            schema = database.execute("SELECT type, lower(name), lower(sql), rootpage FROM sqlite_master").fetchall()
            views = {name for kind, name, _, _ in schema if kind == "view"}
            virtual = [sql for kind, _, sql, page in schema if kind == "table" and not page]
            if any(name.startswith("gpkg") for name in views) or not all(map(_is_spatial_index, virtual)):
                raise InputError(VIEWS)
            if views & {name for [name] in database.execute("SELECT lower(table_name) FROM gpkg_contents")}:
                raise InputError(VIEWS)
    except sqlite3.Error as error:
        raise InputError(DAMAGED) from error


def _is_spatial_index(sql: str) -> bool:
    return re.fullmatch(r'create virtual table (?:"[^"]+"|\w+) using rtree ?\([\w, "]+\)', str(sql)) is not None


def _run_gdal(path: Path, driver: str, limits: Limits, progress: Progress) -> list[dict[str, Any]]:
    import pyogrio  # slow to load, and most lists are workbooks

    others = ",".join(name for name in pyogrio.list_drivers() if name != driver)
    environment = os.environ | {"GDAL_SKIP": others, "OPENBLAS_NUM_THREADS": "1"}
    output = path.with_name("layers.pickle")
    numbers = map(str, (limits.rows, limits.columns, limits.cells, limits.sheets))
    command = [sys.executable, "-P", gdal_child.__file__, str(path), str(output), *numbers]
    deadline = time.monotonic() + MAX_SECONDS
    with subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        try:
            while child.poll() is None and time.monotonic() < deadline:
                progress(0.0)
                with suppress(subprocess.TimeoutExpired):
                    child.wait(0.5)
        finally:
            child.kill()
    if child.returncode == gdal_child.TOO_LARGE:
        raise InputError(TOO_LARGE.at(rows=limits.rows, cells=limits.cells))
    if child.returncode == gdal_child.OUR_BUG:
        raise RuntimeError(f"The process that reads geodata failed:\n{output.read_text('utf-8', 'replace')}")
    if child.returncode:
        raise InputError(DAMAGED)
    with output.open("rb") as file:
        return list(pickle.load(file))


def _add_layer(source: Source, layer: dict[str, Any]) -> None:
    columns = [_cells(values, kind) for values, kind in zip(layer["fields"], layer["types"], strict=True)]
    sheet = Sheet(layer["name"], [layer["titles"], *map(list, zip(*columns, strict=True))], "layer")
    source.sheets.append(sheet)
    source.types[sheet.name] = layer["types"]
    if layer["wkb"] is not None:
        source.geometries[sheet.name] = Geometry([None, *layer["wkb"]], layer["crs"])
    losses = [loss for key, loss in (("measured", NO_MEASURES), ("curved", NO_CURVES)) if layer[key]]
    source.losses[sheet.name] = [located(loss, sheet.place()) for loss in losses]


def _cells(values: Any, kind: str) -> list[Cell]:
    """Null numbers arrive as NaN."""
    if kind == "float32":  # 7.9 must not become 7.900000095
        values = values.astype(str).astype(float)
    items = [None if item is None or item != item else item for item in values.tolist()]
    if kind.startswith("datetime"):
        return [item and Date(str(item).replace("T", " ")) for item in items]
    if kind == "bool":
        return [None if item is None else bool(item) for item in items]
    if kind.startswith("int"):
        return [None if item is None else float(item) if abs(item) <= 2**53 else str(int(item)) for item in items]
    if kind.startswith("float"):
        return [item and number_cell(item, "") for item in items]
    return [None if item is None else item.hex() if isinstance(item, bytes) else str(item) for item in items]
