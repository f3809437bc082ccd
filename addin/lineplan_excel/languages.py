"""The languages of sheets and messages."""

import json
import locale
from importlib.resources import files

from lineplan.text import ENGLISH, Language, Text

PORTUGUESE = Language(json.loads(files(__package__).joinpath("portuguese.json").read_text("utf-8")), decimal_comma=True)
"""Saved workbooks depend on its names of sheets, columns, settings and choices: those must never change."""
LANGUAGES: dict[str, Language] = {"en": ENGLISH, "pt": PORTUGUESE}


def spellings(text: Text) -> list[str]:
    """The text in every language."""
    return [text.render(language) for language in LANGUAGES.values()]


def system_language() -> str:
    """The user's language if Lineplan speaks it, and otherwise English."""
    name = (locale.getlocale()[0] or "").lower()  # pt_BR, or Portuguese_Brazil on Windows
    return "pt" if name.startswith(("pt", "portug")) else "en"
