"""Result tables and templates as workbooks, CSV files and geodata. Nothing here belongs to one model."""

from emission.formats.writers.files import FORMATS, format_of, write_tables
from emission.formats.writers.output import OutColumn, OutTable

__all__ = ["FORMATS", "OutColumn", "OutTable", "format_of", "write_tables"]
