"""What a user may note about an input or a catalogue entry of any model. It changes no level."""

from emission.engine.fields import Flag, Record, Text
from emission.language import N_

METADATA = Record(
    {
        **dict.fromkeys(("project", "line", "municipality", "kilometre", "date", "editor"), Text(default="")),
        "remark": Text(2000, default=""),
    },
    default={},
)

DESCRIPTION = Text(2000, default="")
ESTIMATED = Flag(default=False, note=N_("If yes, every result that uses this entry says so."))
