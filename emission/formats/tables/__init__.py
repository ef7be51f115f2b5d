"""Long tables of inputs, checked column by column with the engine's rules. Nothing here belongs to one model."""

from emission.formats.tables.layout import Layout, check_version, title
from emission.formats.tables.problems import Blame, Problems
from emission.formats.tables.table import Column, Table

__all__ = ["Blame", "Column", "Layout", "Problems", "Table", "check_version", "title"]
