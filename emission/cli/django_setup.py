"""Starts Django for the commands that need it."""

import os
import sys


def setup() -> None:
    """A wrong setting ends the command with its hint, not with a traceback."""
    import django
    from django.core.exceptions import ImproperlyConfigured

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "emission.site.settings")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        print(f"sonrail: {error}", file=sys.stderr)
        raise SystemExit(2) from None
