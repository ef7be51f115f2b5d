"""The catalogue's share of a user's data download."""

from typing import Any

from accounts.models import User
from emission.catalogue.models import Template
from emission.formats import strict_json


def templates_of(user: User, **_: Any) -> list[tuple[str, bytes]]:
    rows = Template.objects.filter(owner=user).values("id", "kind", "short_name", "display_name", "updated", "data")
    return [("templates.json", strict_json.dumps(list(rows), indent=True))]
