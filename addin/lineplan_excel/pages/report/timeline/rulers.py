"""The rows above the lanes: periods, days and times."""

from collections.abc import Callable, Hashable, Sequence
from datetime import datetime, timedelta
from itertools import groupby

from lineplan.internal import UNITS, Language, Outcome, Text
from lineplan_excel.pages.report.timeline import marks
from lineplan_excel.pages.report.timeline.axis import DAY, HOUR, MINUTE, Scale, Stretch
from lineplan_excel.pages.report.timeline.marks import Mark, Row

_WEEKDAYS = Text("Mon Tue Wed Thu Fri Sat Sun")
_MONTHS = Text("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec")


def periods(outcome: Outcome, stretch: Stretch) -> Row:
    return [Mark(marks.PERIOD, marks.shortenings(outcome.plant.periods[stretch.period]))] * len(stretch)


def days(stretch: Stretch, scale: Scale, language: Language) -> Row:
    """Months, where the ticks are days. A cut belongs to the day before it."""
    moments = [_moment(stretch, column) for column in range(len(stretch))]
    for column in stretch.is_cut.nonzero()[0]:
        moments[column] = moments[column - 1]

    def mark(column: int) -> Mark:
        moment = moments[column]
        month, weekday = _month(moment, language), _WEEKDAYS.render(language).split()[moment.weekday()]
        if scale.tick >= DAY:
            return Mark(marks.DAY, [f"{month} {moment.year}", month])
        day = f"{weekday} {moment.day}"
        return Mark(marks.DAY, [f"{day} {month} {moment.year}", f"{day} {month}", day, str(moment.day)])

    return _grouped([(each.year, each.month, scale.tick < DAY and each.day) for each in moments], mark)


def ticks(stretch: Stretch, scale: Scale, language: Language) -> Row:
    """Each cell is labelled with the time at its left edge."""

    def mark(column: int) -> Mark:
        if stretch.is_cut[column]:
            return Mark(marks.TICK, [marks.CUT_SIGN])
        if stretch.monday is None:
            return Mark(marks.TICK, [language.number(stretch.times[column])])
        moment = _moment(stretch, column)
        if scale.tick >= DAY:
            return Mark(marks.TICK, [f"{moment.day} {_month(moment, language)}", str(moment.day)])
        return Mark(marks.TICK, [f"{moment:%H:%M:%S}" if scale.tick < MINUTE else f"{moment:%H:%M}"])

    numbers = ((stretch.edges[:-1] + scale.column / 2) // scale.tick).tolist()
    return _grouped([None if is_cut else number for number, is_cut in zip(numbers, stretch.is_cut, strict=True)], mark)


def scale_in_words(outcome: Outcome, scale: Scale, has_dates: bool) -> Text:
    unit = outcome.plant.problem.capacity_unit
    if has_dates:
        unit = "hours" if scale.column > HOUR else "minutes" if scale.column > MINUTE else "seconds"
    length = scale.column / {"hours": HOUR, "minutes": MINUTE, "seconds": 1}[unit]
    return Text("Drawn to the nearest {length} {unit}. Sequence has the exact times.", length=length, unit=UNITS[unit])


def _moment(stretch: Stretch, column: int) -> datetime:
    assert stretch.monday is not None
    return stretch.monday + timedelta(seconds=round(stretch.edges[column]))


def _month(moment: datetime, language: Language) -> str:
    return _MONTHS.render(language).split()[moment.month - 1]


def _grouped(keys: Sequence[Hashable], mark: Callable[[int], Mark]) -> Row:
    """One mark for each group of columns with the same key, made from the first of them."""
    row: Row = []
    for _, group in groupby(keys):
        row += [mark(len(row))] * len(list(group))
    return row
