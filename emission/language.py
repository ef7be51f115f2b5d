"""The product's languages, for code that runs without Django. It reads the same catalogues as the pages."""

import gettext
from functools import cache

from emission.resources import resource_dir

LANGUAGES = ("en", "de", "fr", "it")


def N_(text: str) -> str:
    """Mark a text for the catalogues, to be translated when it is shown."""
    return text


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    return gettext.translation("django", resource_dir("locale"), [language], fallback=True)


def translate(text: str, language: str) -> str:
    return _catalogue(language).gettext(text) if text and language != "en" else text
