from emission.catalogue.lookup import catalogue_for
from emission.catalogue.models import Template
from emission.engine.kinds import KINDS


def own(user, kind, builtin_id, name, **changes):
    """A template of the user's, made from a built-in entry."""
    data = KINDS[kind].spec.parse({**KINDS[kind].builtin[builtin_id].data, **changes}, catalogue_for(user))
    return Template.objects.create(owner=user, kind=kind, short_name=name, display_name=name, data=data)
