"""How much a file may hold."""

from dataclasses import dataclass

from emission.engine.messages import Message
from emission.language import N_

MB = 1_000_000

TOO_LARGE = Message("too_large", N_("The file is larger than {maximum} MB; split it."))
TOO_LARGE_UNPACKED = Message("too_large", N_("Unpacked, the file is larger than {maximum} MB; split it."))
TOO_MANY_PARTS = Message("too_large", N_("The file holds more than {maximum} sheets or parts; remove the others."))
TOO_MANY_CELLS = Message(
    "too_large", N_("The file spans more than {maximum} cells. Delete what lies outside the tables, or split the file.")
)
TOO_FAR_OUT = Message(
    "too_large",
    N_("This lies beyond the limit of {rows} rows and {columns} columns. Delete it if it is stray, or split the file."),
)


@dataclass(frozen=True)
class Limits:
    """The defaults leave room for 100,000 sections with a million traffic rows."""

    file_bytes: int = 200 * MB
    unpacked_bytes: int = 1000 * MB
    rows: int = 1_200_000  # of one sheet, like the columns
    columns: int = 500
    cells: int = 20_000_000  # rows times columns, summed over the sheets
    sheets: int = 100


SMALL = Limits(file_bytes=5 * MB, unpacked_bytes=50 * MB, rows=30_000, columns=500, cells=1_000_000)
