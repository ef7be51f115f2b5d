"""Workbooks of Excel 97 to 2003: BIFF8 records ([MS-XLS]) in a compound file ([MS-CFB])."""

import struct
from collections.abc import Iterator, Sequence

from emission.engine.messages import InputError
from emission.formats.reading.archive import ENCRYPTED
from emission.formats.reading.cells import Cell, Unreadable, format_kind, number_cell
from emission.formats.reading.damage import Damaged, named, nth
from emission.formats.reading.sheet import Book, Grid

SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_LAST_SECTOR = 0xFFFFFFFA
_BOF, _EOF, _CONTINUE, _PASSWORD, _DATE_MODE, _SHEET, _STRINGS = 0x809, 0x0A, 0x3C, 0x2F, 0x22, 0x85, 0xFC
_FORMAT, _STYLE, _MERGED, _FORMULA, _FORMULA_TEXT = 0x41E, 0xE0, 0xE5, 0x06, 0x207
_NUMBER, _RK, _MANY_RK, _SHARED_TEXT, _TEXT, _RICH_TEXT, _FLAG_OR_ERROR = 0x203, 0x27E, 0xBD, 0xFD, 0x204, 0xD6, 0x205
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def read_xls(content: bytes, book: Book) -> None:
    stream, names = _workbook_stream(content)
    # Libraries that cannot calculate leave out the document summary, and store "" or 0 for each formula.
    workbook = _Workbook(stream, uncalculated="\x05summaryinformation" not in names)
    for offset, (name, hidden) in workbook.sheets.items():
        grid = Grid(book, name, hidden=hidden)
        end = min((other for other in workbook.sheets if other > offset), default=len(stream))
        workbook.fill(grid, stream[offset:end])
        grid.close()


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack(f"<{len(data) // 4}I", data)


def _chain(data: bytes, size: int, table: Sequence[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < _LAST_SECTOR:
        if len(parts) * size > len(data):
            raise Damaged("the sectors form a loop")
        parts.append(data[sector * size : (sector + 1) * size])
        sector = nth(table, sector)
    return b"".join(parts)


def _workbook_stream(content: bytes) -> tuple[bytes, set[str]]:
    """The stream of records, and the names of all streams."""
    if len(content) < 512 or content[30] not in (9, 12):
        raise Damaged("no compound file")
    size = 1 << content[30]
    directory_start, _, small_below, small_table_start, _, more = struct.unpack_from("<6I", content, 48)
    body, table_sectors = content[size:], list(_numbers(content[76:512]))
    while more < _LAST_SECTOR and len(table_sectors) * size <= len(content):
        *listed, more = struct.unpack_from(f"<{size // 4}I", body, more * size)
        table_sectors += listed
    table = _numbers(
        b"".join(body[at * size : (at + 1) * size] for at in table_sectors[: len(body) // size**2 * 4 + 8])
    )
    directory = _chain(body, size, table, directory_start)
    streams = _top_streams(directory)
    if "encryptedpackage" in streams:
        raise InputError(ENCRYPTED)
    start, length = named(streams, "workbook")
    if length < small_below:
        small = _chain(body, size, table, struct.unpack_from("<I", directory, 116)[0])
        body, size, table = small, 64, _numbers(_chain(body, size, table, small_table_start))
    return _chain(body, size, table, start)[:length], set(streams)


def _top_streams(directory: bytes) -> dict[str, tuple[int, ...]]:
    """First sector and length, by name. An embedded workbook, further down, has streams of the same names."""
    streams, seen = {}, set()
    pending = list(struct.unpack_from("<I", directory, 76))
    while pending:
        entry = pending.pop()
        if entry < _LAST_SECTOR and entry not in seen:
            seen.add(entry)
            name, left, right, start, length = struct.unpack_from("<64s4xII40xII", directory, entry * 128)
            streams[name.decode("utf-16-le", "replace").partition("\0")[0].lower()] = start, length
            pending += left, right
    return dict(streams)


def _records(stream: bytes) -> Iterator[tuple[int, list[bytes]]]:
    """Type and data of the records of one sheet, each with its continuations. Embedded charts are passed over."""
    depth = at = 0
    if struct.unpack_from("<H", stream, at)[0] != _BOF:
        raise Damaged("no sheet begins here")
    while True:
        kind, parts = struct.unpack_from("<H", stream, at)[0], list[bytes]()
        while not parts or stream[at : at + 2] == _CONTINUE.to_bytes(2, "little"):
            length = struct.unpack_from("<H", stream, at + 2)[0]
            parts.append(stream[at + 4 : at + 4 + length])
            at += 4 + length
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, parts


class _Texts:
    """Reads texts that may run on into the next part of a record, and change their encoding there."""

    def __init__(self, parts: list[bytes], at: int) -> None:
        self.parts, self.part, self.at = parts, 0, at

    def more(self) -> bool:
        while self.part < len(self.parts) - 1 and self.at >= len(self.parts[self.part]):
            self.at -= len(self.parts[self.part])
            self.part += 1
        return self.at < len(self.parts[self.part])

    def _integer(self, size: int) -> int:
        if not self.more():
            raise Damaged("the text is cut off")
        self.at += size
        return int.from_bytes(self.parts[self.part][self.at - size : self.at], "little")

    def read(self, length_bytes: int = 2) -> str:
        left, flags = self._integer(length_bytes), self._integer(1)
        skipped = (4 * self._integer(2) if flags & 8 else 0) + (self._integer(4) if flags & 4 else 0)
        wide = b""
        while True:
            size = 2 if flags & 1 else 1
            data = self.parts[self.part][self.at : self.at + left * size]
            wide += data if flags & 1 else data.decode("latin-1").encode("utf-16-le")
            self.at, left = self.at + len(data), left - len(data) // size
            if not left:
                self.at += skipped
                return wide.decode("utf-16-le", "replace")
            flags = self._integer(1)


class _Workbook:
    def __init__(self, stream: bytes, *, uncalculated: bool) -> None:
        self.uncalculated, self.from_1904 = uncalculated, False
        self.sheets: dict[int, tuple[str, bool]] = {}
        self.strings: list[str] = []
        self.kinds: list[str] = []
        codes = {}
        for kind, parts in _records(stream):
            data = parts[0]
            if kind == _PASSWORD:
                raise InputError(ENCRYPTED)
            if kind == _DATE_MODE:
                self.from_1904 = nth(data, 0) == 1
            elif kind == _SHEET and nth(data, 5) == 0:
                if (offset := int.from_bytes(data[:4], "little")) in self.sheets:
                    raise Damaged("two sheets in one place")
                self.sheets[offset] = (_Texts(parts, 6).read(1), bool(data[4] & 3))
            elif kind == _FORMAT:
                codes[int.from_bytes(data[:2], "little")] = _Texts(parts, 2).read()
            elif kind == _STYLE:
                number = int.from_bytes(data[2:4], "little")
                self.kinds.append(format_kind(number, codes.get(number)))
            elif kind == _STRINGS:
                texts, count = _Texts(parts, 8), int.from_bytes(data[4:8], "little")
                while len(self.strings) < count and texts.more():
                    self.strings.append(texts.read())

    def fill(self, grid: Grid, stream: bytes) -> None:
        row = column = 0
        for kind, parts in _records(stream):
            data = parts[0]
            if kind == _FORMULA_TEXT:  # it follows its formula
                grid.row(row, column)[column] = _Texts(parts, 0).read() or None
            elif kind == _MERGED:
                for first_row, last_row, first_column, _ in struct.iter_unpack("<4H", data[2:]):
                    grid.merge_down(first_row, last_row, first_column)
            elif kind in (_RK, _MANY_RK):
                row, column = struct.unpack_from("<HH", data)
                for step, (style, packed) in enumerate(struct.iter_unpack("<Hi", data[4 : 10 if kind == _RK else -2])):
                    grid.put(row, column + step, self._number(_unpack_rk(packed), style))
            elif kind in (_NUMBER, _SHARED_TEXT, _TEXT, _RICH_TEXT, _FLAG_OR_ERROR, _FORMULA):
                row, column, style = struct.unpack_from("<HHH", data)
                grid.put(row, column, self._cell(kind, parts, style))

    def _number(self, number: float, style: int) -> Cell:
        return number_cell(number, self.kinds[style] if style < len(self.kinds) else "", from_1904=self.from_1904)

    def _cell(self, kind: int, parts: list[bytes], style: int) -> Cell:
        value = parts[0][6:14]
        if kind == _SHARED_TEXT:
            return nth(self.strings, struct.unpack_from("<I", value)[0])
        if kind in (_TEXT, _RICH_TEXT):
            return _Texts(parts, 6).read()
        if kind == _FLAG_OR_ERROR:
            return Unreadable(_ERRORS.get(value[0], "#N/A")) if nth(value, 1) else bool(value[0])
        if kind == _FORMULA and value[6:] == b"\xff\xff":
            empty = Unreadable() if self.uncalculated else None
            results: list[Cell] = [Unreadable(), bool(value[2]), Unreadable(_ERRORS.get(value[2], "#N/A")), empty]
            return nth(results, value[0])
        [number] = struct.unpack("<d", value)
        return Unreadable() if kind == _FORMULA and self.uncalculated and number == 0 else self._number(number, style)


def _unpack_rk(packed: int) -> float:
    number = float(packed >> 2) if packed & 2 else struct.unpack("<d", struct.pack("<Ii", 0, packed & ~3))[0]
    return number / 100 if packed & 1 else number
