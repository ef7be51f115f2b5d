"""Tells what kind of file it is, and hands it to its reader."""

import zipfile
from pathlib import Path, PureWindowsPath

from emission.engine.messages import InputError, Message
from emission.formats.reading import xls
from emission.formats.reading.archive import ENCRYPTED, members, open_archive
from emission.formats.reading.damage import refusing_damage
from emission.formats.reading.delimited import read_csv
from emission.formats.reading.limits import MB, TOO_LARGE, TOO_LARGE_UNPACKED, Limits
from emission.formats.reading.ods import read_ods
from emission.formats.reading.progress import Progress
from emission.formats.reading.sheet import Book, Sheet
from emission.formats.reading.xlsx import read_xlsx
from emission.language import N_

DEFAULT_LIMITS = Limits()
EMPTY = Message("empty_file", N_("The file holds no table; check that it is the right one."))


def read_sheets(
    source: Path | bytes, filename: str, limits: Limits = DEFAULT_LIMITS, *, progress: Progress | None = None
) -> list[Sheet]:
    """All sheets of a workbook, or one for each CSV file, named after it. Raises ``InputError``."""
    content, book = read_bytes(source, limits), Book(limits)
    with refusing_damage():
        if content.startswith(b"PK") and content[2:4] in (b"\x03\x04", b"\x05\x06"):
            _read_archive(open_archive(content, limits, progress), book)
        elif content.startswith(xls.SIGNATURE):
            xls.read_xls(content, book)
        else:
            read_csv(content, PureWindowsPath(filename).name, book, progress)
    if not any(sheet.rows for sheet in book.sheets):
        raise InputError(EMPTY)
    return book.sheets


def read_bytes(source: Path | bytes, limits: Limits) -> bytes:
    if isinstance(source, Path) and source.stat().st_size <= limits.file_bytes:
        with source.open("rb") as file:
            source = file.read(limits.file_bytes + 1)  # a pipe has no size
    if isinstance(source, Path) or len(source) > limits.file_bytes:
        raise InputError(TOO_LARGE.at(maximum=limits.file_bytes / MB))
    return source


def _read_archive(archive: zipfile.ZipFile, book: Book) -> None:
    names = {name.replace("\\", "/").lower() for name in archive.namelist()}
    if "_rels/.rels" in names:
        read_xlsx(archive, book)
    elif "encrypted-package" in names:
        raise InputError(ENCRYPTED)
    elif "content.xml" in archive.namelist():
        read_ods(archive, book)
    else:
        files = [(path, part) for path, part in members(archive) if path.suffix.lower() in (".csv", ".tsv", ".txt")]
        if sum(part.file_size for _, part in files) > book.limits.file_bytes:  # each is held whole, as if uploaded
            raise InputError(TOO_LARGE_UNPACKED.at(maximum=book.limits.file_bytes / MB))
        for path, part in files:
            with archive.open(part) as stream:
                read_csv(stream.read(part.file_size), path.name, book)
