"""Reads an order's Release, Due and Latest on the clock, where a date must never pass for a number."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from lineplan.internal import UNITS, Text
from lineplan_excel.cells.grid import Value
from lineplan_excel.reading.cells import Cells
from lineplan_excel.reading.log import Place
from lineplan_excel.reading.names import shown
from lineplan_excel.schema.columns import Column

_DAY_ZERO = datetime(1899, 12, 30)
_YEAR = 366
_RECENT = (datetime(2015, 1, 1), datetime(2050, 1, 1))


class Moments:
    """Excel keeps a date as a number of days, which is all that is left of one pasted without its format."""

    def __init__(self, cells: Cells, start: datetime | None, every_cell: Iterable[Value | None]) -> None:
        """Such a number is near the start. With no start, it takes all of the numbers to be recent days."""
        self._cells = cells
        first, last = (_serial(start) - _YEAR, _serial(start) + _YEAR) if start else map(_serial, _RECENT)
        numbers = {value for value in every_cell if isinstance(value, float)}
        suspects = {number for number in numbers if first <= number <= last}
        self._suspects = suspects if start or suspects == numbers else set()

    def read(self, value: Value | None, column: Column, place: Place) -> str | float | datetime | None:
        if isinstance(value, float) and value in self._suspects:
            text = Text(
                "{value} is read as {unit} from the start. If it is the date {date}, format the cell as a date.",
                value=shown(value),
                unit=UNITS[self._cells.units.get(column.unit, "minutes")],
                date=shown(_DAY_ZERO + timedelta(minutes=round(value * 1440))),
            )
            self._cells.log.warning(text, *place)
        return self._cells.value(value, column, place)


def _serial(moment: datetime) -> int:
    return (moment - _DAY_ZERO).days
