"""Tells damage to a file from a bug of ours: only the first becomes a message for the user."""

import csv
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeVar
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from emission.engine.messages import InputError, Message
from emission.formats.reading.progress import Stopped
from emission.language import N_

T = TypeVar("T")

UNREADABLE = Message(
    "unreadable_file", N_("The file is damaged, or of a kind that cannot be read. Save it again as xlsx or CSV.")
)


class Damaged(Exception):
    """The file breaks the rules of its format."""


_OF_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError)
_OF_PARSERS = (UnicodeError, struct.error, csv.Error, ParseError, ExpatError)


@contextmanager
def refusing_damage(problem: Message = UNREADABLE) -> Iterator[None]:
    """A ``ValueError`` or a ``KeyError`` passes, so that a bug is not blamed on the file."""
    try:
        yield
    except Stopped as stopped:
        raise stopped.reason from None
    except (Damaged, *_OF_ZIP, *_OF_PARSERS) as error:
        raise InputError(problem) from error


def natural(text: str) -> int:
    """An index or a count that the file states."""
    text = text.strip()
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise Damaged("not a natural number")
    return int(text)


def real(text: str) -> float:
    try:
        return float(text)
    except ValueError as error:
        raise Damaged("not a number") from error


def nth(items: Sequence[T], index: int) -> T:
    """The item that the file refers to."""
    if not 0 <= index < len(items):
        raise Damaged(f"no item {index}")
    return items[index]


def named(items: Mapping[str, T], name: str) -> T:
    """A part or an attribute that the file must have."""
    if name not in items:
        raise Damaged(f"no {name[:100]!r}")
    return items[name]
