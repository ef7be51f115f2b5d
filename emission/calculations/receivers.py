"""Answers to the other apps: which saved settings use a template, and what is stored about a user."""

from collections.abc import Iterator
from typing import Any

from django.dispatch import receiver
from django.utils.translation import gettext

from accounts.models import User
from accounts.signals import collect_user_data
from emission.calculations import saving
from emission.calculations.calculators import CALCULATORS
from emission.calculations.models import SavedSettings
from emission.catalogue.lookup import catalogue_for
from emission.catalogue.models import Template
from emission.catalogue.signals import find_uses
from emission.engine.catalogue import Catalogue
from emission.engine.fields import Data
from emission.formats import strict_json


@receiver(find_uses)
def settings_that_use(template: Template, proposed: Catalogue | None = None, **_: Any) -> list[Data]:
    current = catalogue_for(template.owner)

    def changes(saved: SavedSettings) -> list[Data]:
        before = saving.recalculate(saved, current) if proposed else None
        if not proposed or not before:
            return []
        saved.levels, saved.result = {level.key: level.value for level in before.levels}, before.result
        return saving.changes_since_saving(saved, saving.recalculate(saved, proposed))

    return [
        {
            "id": str(saved.id),
            "name": saved.name,
            "kind_name": gettext(CALCULATORS[saved.calculator].title),
            "url": saved.get_absolute_url(),
            "changes": changes(saved),
        }
        for saved in template.saved_settings.defer("result")
    ]


@receiver(collect_user_data)
def saved_settings_of(user: User, **_: Any) -> Iterator[tuple[str, bytes]]:
    fields = ("id", "calculator", "name", "updated", "checksum", "input", "result")
    for saved in user.saved_settings.values(*fields).iterator(chunk_size=50):
        yield f"saved_settings/{saved['calculator']}-{saved['id']}.json", strict_json.dumps(saved, indent=True)
