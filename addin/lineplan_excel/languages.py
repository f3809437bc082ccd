"""The languages of sheets and messages."""

import locale

from lineplan.text import ENGLISH, Language, Text

LANGUAGES: dict[str, Language] = {"en": ENGLISH}


def spellings(text: Text) -> list[str]:
    """The text in every language."""
    return [text.render(language) for language in LANGUAGES.values()]


def system_language() -> str:
    """The user's language if Lineplan speaks it, and otherwise English."""
    name = (locale.getlocale()[0] or "").lower()  # pt_BR, or Portuguese_Brazil on Windows
    return "pt" if name.startswith(("pt", "portug")) and "pt" in LANGUAGES else "en"
