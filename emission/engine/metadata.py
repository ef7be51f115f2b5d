"""What a user may note about an input of any model. It changes no level."""

from emission.engine.fields import Record, Text

METADATA = Record(
    {
        **dict.fromkeys(("project", "line", "municipality", "kilometre", "date", "editor"), Text(default="")),
        "remark": Text(2000, default=""),
    },
    default={},
)
