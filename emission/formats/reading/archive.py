"""Zip archives and the XML in them, read within limits."""

import zipfile
from collections.abc import Collection, Iterator
from pathlib import PurePosixPath
from typing import IO, Any
from xml.etree.ElementTree import Element, XMLPullParser
from xml.parsers import expat

from emission.engine.messages import InputError, Message
from emission.formats.reading.limits import MB, TOO_LARGE_UNPACKED, TOO_MANY_PARTS, Limits
from emission.formats.reading.progress import Progress, Watched
from emission.language import N_

MAX_PARTS = 5000
CHUNK_BYTES = 1 << 18
MAX_ELEMENT_BYTES = 8 * MB  # of one row or one text

ENCRYPTED = Message("encrypted", N_("The file is protected by a password; save a copy without one."))


def open_archive(content: bytes, limits: Limits, progress: Progress | None = None) -> zipfile.ZipFile:
    """The stated sizes can be relied on, as ``zipfile`` never unpacks more than they say."""
    if content.count(b"PK\x01\x02") > MAX_PARTS:  # before an object is made for each
        raise InputError(TOO_MANY_PARTS.at(maximum=MAX_PARTS))
    archive = zipfile.ZipFile(Watched(content, progress))
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > limits.unpacked_bytes:
        raise InputError(TOO_LARGE_UNPACKED.at(maximum=limits.unpacked_bytes / MB))
    if any(part.flag_bits & 1 for part in parts):
        raise InputError(ENCRYPTED)
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise ValueError("other methods are not unpacked in bounded steps")
    return archive


def members(archive: zipfile.ZipFile) -> Iterator[tuple[PurePosixPath, zipfile.ZipInfo]]:
    """The files of an archive, without those that macOS and Office add."""
    for part in archive.infolist():
        path = PurePosixPath(part.filename.replace("\\", "/"))
        is_folder = part.filename.endswith(("/", "\\"))
        if not is_folder and "__MACOSX" not in path.parts and not path.name.startswith((".", "~$")):
            yield path, part


def local(name: str) -> str:
    """A name without its namespace, which differs between Strict and ordinary workbooks."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def elements(stream: IO[bytes], whole: Collection[str], opened: Collection[str] = ()) -> Iterator[tuple[str, Element]]:
    """The elements named in ``whole`` once complete, and those in ``opened`` as they begin. Nothing else is kept."""
    parser: Any = XMLPullParser(("start", "end"))
    prologue = expat.ParserCreate()
    prologue.StartDoctypeDeclHandler = _refuse_doctype
    parents: list[Element] = []
    wanted, begun, pending_bytes = None, False, 0
    while chunk := stream.read(CHUNK_BYTES):
        if not begun:
            prologue.Parse(chunk)
        parser.feed(chunk)
        pending_bytes += len(chunk)
        for event, element in parser.read_events():
            if wanted is not None and element is not wanted:
                continue
            name, begun, pending_bytes = local(element.tag), True, 0
            if event == "start":
                parents.append(element)
                if name in whole:
                    wanted = element
                elif name in opened:
                    yield name, element
                continue
            if wanted is not None:
                wanted = None
                yield name, element
            parents.pop()
            if parents:
                del parents[-1][:]
        if pending_bytes > MAX_ELEMENT_BYTES or len(parents) > 100:
            raise ValueError("no spreadsheet program writes such an element")
    parser.close()


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a workbook has no document type, and entities can expand without bound")
