"""Picks the format by the file's name, and replaces a file only by a complete one."""

import io
import zipfile
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory

from emission.engine.messages import InputError, Message, shown
from emission.formats.reading.progress import Progress
from emission.formats.writers.delimited import write_csv
from emission.formats.writers.output import OutTable
from emission.language import N_

FORMATS = (".xlsx", ".csv", ".gpkg", ".gdb.zip", ".csv.zip")
UNKNOWN_FORMAT = Message("unknown_format", N_("“{value}” names no known format; let it end in one of: {choices}."))


def format_of(path: Path, formats: Sequence[str] = FORMATS) -> str:
    for ending in formats:
        if path.name.lower().endswith(ending):
            return ending
    raise InputError(UNKNOWN_FORMAT.at(value=shown(path.name), choices=formats))


def write_tables(tables: Sequence[OutTable], path: Path, progress: Progress | None = None) -> list[Message]:
    """Returns warnings about what the format cannot hold.

    A ``.csv`` file takes the first table. Further results go beside it, as ``NAME_spectra.csv`` and the like; the
    tables ``problems`` and ``about`` are left out.
    """
    ending = format_of(path)
    if ending == ".csv":
        tables = [table for table in tables if table.id not in ("problems", "about")]
    steps = list(zip(tables, _shares(tables, progress), strict=True))
    warnings: list[Message] = []
    with TemporaryDirectory(dir=path.parent, prefix=".sonrail-", ignore_cleanup_errors=True) as folder:
        draft = Path(folder) / path.name
        if ending == ".csv":
            for nth, (table, step) in enumerate(steps):
                target = draft.with_stem(f"{path.stem}_{table.id}") if nth else draft
                with target.open("w", encoding="utf-8", newline="") as file:
                    write_csv(table, file, step)
        elif ending == ".csv.zip":
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
                for table, step in steps:
                    with io.TextIOWrapper(archive.open(f"{table.id}.csv", "w"), "utf-8", newline="") as file:
                        write_csv(table, file, step)
        elif ending == ".xlsx":  # these two libraries are slow to load, so only when they are needed
            from emission.formats.writers.workbook import write_workbook

            write_workbook(steps, draft)
        else:
            from emission.formats.writers.layers import write_layers

            warnings = write_layers(steps, draft, filegdb=ending == ".gdb.zip")
        for written in Path(folder).iterdir():
            written.replace(path.with_name(written.name))
    return warnings


def _shares(tables: Sequence[OutTable], progress: Progress | None) -> list[Progress]:
    """For each table, a function that turns its own progress into that of the whole."""
    sizes = [len(table) * len(table.columns) + 1 for table in tables]

    def step(end: int, size: int) -> Progress:
        return lambda share: progress((end - size + share * size) / sum(sizes)) if progress else None

    return list(map(step, accumulate(sizes), sizes))
