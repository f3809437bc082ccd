"""The languages of sheets and messages."""

import json
import locale
from collections import ChainMap
from importlib.resources import files

from lineplan.internal import ENGLISH, Language, Text


def catalogues(folder: str) -> list[dict[str, str]]:
    """A language's translations by their English wording, one file for each part of the product."""
    paths = sorted(files(__package__).joinpath(folder).iterdir(), key=str)
    return [json.loads(path.read_text("utf-8")) for path in paths if path.name.endswith(".json")]


PORTUGUESE = Language(dict(ChainMap(*catalogues("portuguese"))), decimal_comma=True)
"""Saved workbooks depend on its names of sheets, columns, settings and choices: those must never change."""
LANGUAGES: dict[str, Language] = {"en": ENGLISH, "pt": PORTUGUESE}


def spellings(text: Text) -> list[str]:
    """The text in every language."""
    return [text.render(language) for language in LANGUAGES.values()]


def system_language() -> str:
    """The user's language if Lineplan speaks it, and otherwise English."""
    name = (locale.getlocale()[0] or "").lower()  # pt_BR, or Portuguese_Brazil on Windows
    return "pt" if name.startswith(("pt", "portug")) else "en"
