"""The translation catalogues: `python locale/catalogues.py update` collects new texts, `compile` builds them.

Babel does both, so that nobody needs GNU gettext.
"""

import ast
import io
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, extract, mofile, pofile

LOCALE = Path(__file__).resolve().parent
ROOT = LOCALE.parent
TRANSLATED = ("de", "fr", "it")
DOMAINS = ("django", "djangojs")
KEYWORDS = dict.fromkeys(("_", "N_", "gettext", "gettext_lazy", "gettext_noop"))


def po_path(language: str, domain: str) -> Path:
    return LOCALE / language / "LC_MESSAGES" / f"{domain}.po"


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return pofile.read_po(file)


def _python_texts(code: str) -> Iterator[str]:
    """By the syntax tree, as Babel overlooks a call inside an f-string."""
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name), args=[ast.Constant(value=str(text))]):
                if name in KEYWORDS:
                    yield text


def _extracted(method: str, code: str) -> Iterator[str]:
    options = {"template_string": True, "parse_template_string": True, "jsx": False}
    return (found[1] for found in extract.extract(method, io.BytesIO(code.encode()), KEYWORDS, options=options))


def source_texts(domain: str) -> set[str]:
    """Every text that the code and the templates mark for translation."""

    def sources(folder: str, pattern: str) -> Iterator[str]:
        return (path.read_text(encoding="utf-8") for path in (ROOT / folder).rglob(pattern))

    if domain == "djangojs":
        return {text for code in sources("static", "*.js") for text in _extracted("javascript", code)}
    from django.utils.translation.template import templatize

    texts = {
        text for folder in ("emission", "accounts") for code in sources(folder, "*.py") for text in _python_texts(code)
    }
    for template in sources("templates", "*.*"):
        texts.update(_extracted("python", "\n".join(line.strip() for line in templatize(template).splitlines())))
    return texts


def write(language: str, domain: str, translations: dict[str, str]) -> None:
    catalog = Catalog(locale=language, fuzzy=False)
    for text, translation in translations.items():
        # A test compares the placeholders; Babel's guess would take "25 % of" for a format.
        catalog.add(text, translation).flags.clear()
    buffer = io.BytesIO()
    pofile.write_po(buffer, catalog, width=None, omit_header=True, sort_output=True)
    header = f'msgid ""\nmsgstr ""\n"Language: {language}\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n\n'
    path = po_path(language, domain)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(header.encode() + buffer.getvalue())


def update() -> None:
    """Add new texts with an empty translation, and drop those that are no longer used."""
    for domain in DOMAINS:
        texts = source_texts(domain)
        for language in TRANSLATED:
            known = {message.id: message.string for message in read(po_path(language, domain))}
            write(language, domain, {text: str(known.get(text, "")) for text in texts})


def compile_stale() -> None:
    for source in LOCALE.glob("*/LC_MESSAGES/*.po"):
        target = source.with_suffix(".mo")
        if not target.exists() or target.stat().st_mtime < source.stat().st_mtime:
            with target.open("wb") as file:
                mofile.write_mo(file, read(source))


if __name__ == "__main__":
    {"update": update, "compile": compile_stale}[sys.argv[1]]()
