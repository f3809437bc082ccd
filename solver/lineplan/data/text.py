"""Sentences that keep their wording apart from their values, so that they can be translated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

MOST_NAMES = 12


@dataclass(frozen=True)
class Language:
    """Translations by their English wording, and how numbers are written."""

    catalogue: Mapping[str, str] = field(default_factory=dict)
    decimal_comma: bool = False

    def number(self, value: float, decimals: int | None = None) -> str:
        if decimals is not None:
            written = f"{value:,.{decimals}f}"
        elif abs(value) < 1 or abs(value) >= 1e15:
            written = f"{value:.4g}"
        else:
            written = f"{value:,.3f}".rstrip("0").rstrip(".")
        return written.translate(str.maketrans(",.", ".,")) if self.decimal_comma else written


ENGLISH = Language()


class Text:
    """A sentence with `{placeholders}`. The values are never translated, unless they are `Text` too."""

    def __init__(self, wording: str, /, **values: object) -> None:
        self.wording = wording
        self.values = values

    def render(self, language: Language = ENGLISH) -> str:
        wording = language.catalogue.get(self.wording, self.wording)
        return wording.format(**{name: _show(value, language) for name, value in self.values.items()})

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Text({self.render()!r})"


def _show(value: object, language: Language) -> str:
    if isinstance(value, Text):
        return value.render(language)
    if isinstance(value, float | int) and not isinstance(value, bool):
        return language.number(value)
    if isinstance(value, Sequence) and not isinstance(value, str):
        shown = ", ".join(_show(item, language) for item in value[:MOST_NAMES])
        if len(value) > MOST_NAMES:
            return Text("{names} and {count} more", names=shown, count=len(value) - MOST_NAMES).render(language)
        return shown
    return str(value)


UNITS = {"seconds": Text("seconds"), "minutes": Text("minutes"), "hours": Text("hours")}
