"""Tables as the layers of a GeoPackage or of a zipped FileGDB."""

import re
import shutil
import warnings
import zipfile
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyogrio import errors, raw

from emission.engine.messages import UNPRINTABLE, InputError, Message, shown
from emission.formats.reading import Date, cell_text
from emission.formats.reading.progress import Progress
from emission.formats.writers.output import OutColumn, OutTable, free_name
from emission.formats.writers.workbook import as_moment
from emission.language import N_

RENAMED = Message("column_renamed", N_("A FileGDB does not allow the column name “{value}”; it is “{name}” there."))
AS_TEXT = Message("integers_as_text", N_("The numbers of “{value}” are too large for a FileGDB; they are text there."))
NOT_WRITTEN = Message("not_written", N_("This format cannot hold the result ({value}); choose another."))


def write_layers(tables: Iterable[tuple[OutTable, Progress]], path: Path, *, filegdb: bool) -> list[Message]:
    lost: list[Message] = []
    with TemporaryDirectory() as folder:
        # GDAL reads meanings into a path, such as ! and .zip, so it never sees the user's.
        target = Path(folder) / ("result.gdb" if filegdb else "result.gpkg")
        for table, progress in tables:
            progress(0.0)
            lost += _write_layer(table, target, filegdb)
        if filegdb:
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
                for part in sorted(target.iterdir()):
                    archive.write(part, f"{path.stem}/{part.name}")
        else:
            shutil.move(target, path)
    return lost


def _write_layer(table: OutTable, target: Path, filegdb: bool) -> list[Message]:
    lost: list[Message] = []
    arrays, masks, names, taken = [], [], [], set[str]()
    for column in table.columns:
        array, mask = _typed(column)
        if filegdb and array.dtype == np.int64:  # GDAL would round them to floats
            array = array.astype(str).astype(object)
            lost.append(AS_TEXT.at(value=shown(column.id)))
        name = free_name(_filegdb_name(column.id) if filegdb else UNPRINTABLE.sub("?", column.id), taken)
        if filegdb and name != column.id:
            lost.append(RENAMED.at(value=shown(column.id), name=name))
        arrays.append(array)
        masks.append(mask)
        names.append(name)
        taken.add(name.lower())

    geometry = table.geometry
    fid, shape = ("OBJECTID", "SHAPE") if filegdb else ("fid", "geom")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # such as that the input had no coordinate system
        try:
            raw.write(
                str(target),
                np.array(geometry.wkb, dtype=object) if geometry else None,
                arrays,
                names,
                masks,
                layer=table.id,
                driver="OpenFileGDB" if filegdb else "GPKG",
                geometry_type=geometry.common_type(multi_lines=filegdb) if geometry else None,
                crs=geometry.crs if geometry else None,
                promote_to_multi=False,
                layer_options={"FID": free_name(fid, taken), "GEOMETRY_NAME": free_name(shape, taken)},
            )
        except (errors.DataSourceError, errors.DataLayerError, errors.CRSError) as error:
            raise InputError(NOT_WRITTEN.at(value=shown(error, 200))) from error
    return lost


def _filegdb_name(name: str) -> str:
    name = re.sub(r"\W", "_", name)[:60]
    return f"_{name}" if name[0].isdigit() else name


def _typed(column: OutColumn) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    """The column in the narrowest type that loses nothing, and where it is null."""
    if column.calculated:
        return np.array(column.cells(), dtype=float), None
    cells = [None if cell == "" else cell for cell in column.values]
    given = [cell for cell in cells if cell is not None]
    null, kinds = np.array([cell is None for cell in cells], dtype=bool), set(map(type, given))
    if kinds == {bool}:
        return np.array(cells, dtype=bool), null
    if kinds == {Date} and all(map(as_moment, given)):
        unit = "D" if all(len(cell.iso) == 10 for cell in given) else "ms"
        return np.array([cell and as_moment(cell) for cell in cells], dtype=f"datetime64[{unit}]"), null
    if column.stored_as == "int64" and str in kinds:  # the digits that a float could not hold
        return np.array([int(cell or 0) for cell in cells], dtype=np.int64), null
    if kinds <= {float, int} and (kinds or column.stored_as.startswith(("int", "float"))):
        numbers = np.array([cell or 0 for cell in cells], dtype=float)
        largest = np.abs(numbers).max(initial=0)
        if column.stored_as.startswith("float") or not largest <= 2**53 or (numbers != np.floor(numbers)).any():
            return numbers, null
        return numbers.astype(np.int32 if largest < 2**31 else np.int64), null
    texts = (cell if cell is None or isinstance(cell, str) else cell_text(cell) for cell in cells)
    return np.array([text and UNPRINTABLE.sub("?", text) for text in texts], dtype=object), None
