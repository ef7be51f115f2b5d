"""Lists of railway sections: from a user's file to levels, and on to a result file."""

from emission.formats.lists.calculation import STAGES, calculate_list
from emission.formats.lists.result import ListResult
from emission.formats.lists.rows import Options

__all__ = ["STAGES", "ListResult", "Options", "calculate_list"]
