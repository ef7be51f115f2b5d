"""What the other apps ask of the catalogue."""

from collections.abc import Iterable
from typing import Any

from accounts.models import User
from emission.catalogue.models import Template
from emission.engine.catalogue import ORIGINS, Catalogue, Entry, Kind
from emission.engine.fields import Record, Spectrum
from emission.engine.kinds import KINDS
from emission.language import translate


def catalogue_for(user: User) -> Catalogue:
    """The built-in entries and this user's own. Those are fetched, in one query, only if one is looked for."""
    return Catalogue(lambda: [template.entry() for template in Template.objects.filter(owner=user)])


def summary(entry: Entry, language: str) -> dict[str, Any]:
    """An entry as lists show it: without its spectra."""
    fields = KINDS[entry.kind].spec.fields
    return {
        "id": entry.id,
        "kind": entry.kind,
        "short_name": entry.short_name,
        "display_name": entry.text(language),
        "own": entry.own,
        "origin": entry.origin,
        "origin_name": translate(ORIGINS[entry.origin], language),
        "source": translate(entry.source, language),
        "data": {key: value for key, value in entry.data.items() if not isinstance(fields[key], Spectrum | Record)},
    }


def summaries(catalogue: Catalogue, kinds: Iterable[Kind], language: str) -> dict[str, list[dict[str, Any]]]:
    return {kind.id: [summary(entry, language) for entry in catalogue.entries(kind)] for kind in kinds}
