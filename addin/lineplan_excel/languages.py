"""The languages of sheets and messages."""

from lineplan.text import ENGLISH, Language, Text

LANGUAGES: dict[str, Language] = {"en": ENGLISH}


def spellings(text: Text) -> list[str]:
    """The text in every language."""
    return [text.render(language) for language in LANGUAGES.values()]
