"""Reads dates, and finds the period that a name or a date means."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta
from itertools import pairwise

from lineplan.internal import Text, as_end, not_a_date
from lineplan_excel.cells.grid import Value
from lineplan_excel.reading.hours import DAY, since_midnight
from lineplan_excel.reading.names import Names, fold, shown

_MONTHS = ("jan", "fe[bv]", "mar", "a[pb]r", "ma[yi]", "jun", "jul", "aug|ago", "se[pt]", "oct|out", "nov", "de[cz]")
_DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})[-/., ]+(?:de )?(\d\d?|[a-z]{3,9})[-/., ]+(?:de )?(\d{1,4})"
    r"(?:(?:,? (?:at |as |- )?|t)(\S.*))?"
)


def readings(value: Value | None, *, is_end: bool = False) -> list[datetime]:
    """Every date that a cell could mean. Text such as 3/4/2026 has two. As an end, 24:00 is that day with no time."""
    if isinstance(value, datetime):
        return [value]
    match = _DATE.fullmatch(fold(value)) if isinstance(value, str) else None
    if match is None:
        return []
    typed = match[4] or "0:00"
    if typed.isdigit() or (hour := since_midnight(typed)) is None:
        return []
    hour -= hour % timedelta(minutes=1)
    a, b, c = (int(part) if part.isdigit() else _month(part) for part in match.groups()[:3])
    if match[1].isdigit() and len(match[1]) == 4:
        orders = {(a, b, c)}
    elif len(match[3]) in (2, 4):
        year = c if len(match[3]) == 4 else 2000 + c
        orders = {(year, month, day) for month, day, named in ((b, a, match[1]), (a, b, match[2])) if named.isdigit()}
    else:
        return []
    found = []
    for order in sorted(orders):
        with suppress(ValueError, OverflowError):
            found.append(datetime(*order) + (hour % DAY if is_end else hour))
    return found


def _month(word: str) -> int:
    return next((number for number, start in enumerate(_MONTHS, 1) if re.match(start, word)), 0)


def date_of(value: Value, *, is_end: bool = False) -> datetime | Text:
    found = readings(value, is_end=is_end)
    if len(found) == 2:
        return Text(
            "“{value}” could mean {first} or {second}. Type it in that form, with the year first.",
            value=shown(value),
            first=shown(found[0]),
            second=shown(found[1]),
        )
    return found[0] if found else not_a_date(shown(value))


def moment_of(value: Value, *, is_end: bool) -> datetime | Text:
    """A date for a calendar or the clock. A time alone is none, nor is a small number that is formatted as one."""
    if isinstance(value, timedelta) or (not isinstance(value, float) and since_midnight(value) is not None):
        return Text("This is a time with no date. Enter both, as 2026-03-31 14:00.")
    found = date_of(value, is_end=is_end)
    if isinstance(found, datetime) and not 2000 <= found.year < 3000:
        return Text(
            "This cell holds the date {value}. Correct its year or, if it is a number, format it as one.",
            value=shown(found),
        )
    return found


class Periods(Names):
    """A date means the period of that name or else, if all periods have a start, the one that it falls in."""

    def __init__(self, starts: dict[str, datetime | None], end: datetime | None = None) -> None:
        super().__init__(starts)
        self._by_date = {found[0]: name for name in starts if len(found := readings(name)) == 1}
        self._starts = {name: start for name, start in starts.items() if start} if all(starts.values()) else {}
        lengths = [later - earlier for earlier, later in pairwise(self._starts.values())]
        longest = max(lengths[-3:], default=timedelta.max)
        self._last_length = (
            max(longest, timedelta(days=31)) if longest >= timedelta(days=28) else longest
        )  # months differ
        if end and self._starts:
            self._last_length = as_end(end) - list(self._starts.values())[-1]

    @property
    def has_starts(self) -> bool:
        return bool(self._starts)

    def find(self, value: Value | None) -> str | None:
        if name := super().find(value):
            return name
        if len(found := readings(value)) != 1:
            return None
        if found[0] in self._by_date or not self._starts or self.side(found[0]):
            return self._by_date.get(found[0])
        begun = [name for name, start in self._starts.items() if not _is_before(found[0], start)]
        that_day = [name for name in begun if self._starts[name].date() == found[0].date()]
        return that_day[0] if that_day and found[0].time() == time() else begun[-1]

    def side(self, moment: datetime) -> int:
        """-1 before the first period, 1 after the last, and 0 within them."""
        first, last = (list(self._starts.values())[end] for end in (0, -1))
        return -1 if _is_before(moment, first) else int(moment - last >= self._last_length)


def _is_before(moment: datetime, start: datetime) -> bool:
    """A date with no time means its day, and so is not before a week that starts at six that morning."""
    return moment.date() < start.date() if moment.time() == time() else moment < start
