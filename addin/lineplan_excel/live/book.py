"""Reads an open workbook as it stands, with one bulk read of each sheet's values."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from lineplan.text import Text
from lineplan_excel.clocks import clock_of, with_clock
from lineplan_excel.grid import Area, Broken, Grid, Refusal, Value, is_filled
from lineplan_excel.limits import MOST_CELLS, too_many_cells
from lineplan_excel.live import native

Cell = tuple[int, int]
SMALL = 100_000
"""A used range of more cells than this is checked for rows that hold only formatting."""


def cells_of(sheet: Any, area: Area) -> Any:
    return sheet.range((area.top, area.left), (area.bottom, area.right))


def _size(area: Area) -> int:
    return (area.bottom - area.top + 1) * (area.right - area.left + 1)


def _area_of(cells: Any) -> Area:
    rows, columns = cells.shape
    top, left = cells.row, cells.column
    return Area(top, left, top + rows - 1, left + columns - 1)


class LiveBook:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.sheet_names: list[str] = [sheet.name for sheet in book.sheets]
        self._corners: dict[str, Grid] = {}

    def corner(self, name: str) -> Grid:
        if name not in self._corners:
            self._corners[name] = _values(name, self.book.sheets[name], Area(1, 1, 10, 10))
        return self._corners[name]

    def grid(self, name: str) -> Grid:
        sheet = self.book.sheets[name]
        area = _filled_area(sheet)
        if _size(area) > 4 * MOST_CELLS:
            raise Refusal(too_many_cells(), name)
        grid = _values(name, sheet, area)
        _apply_durations(grid, sheet)
        _apply_merges(grid, sheet)
        return grid


def _filled_area(sheet: Any) -> Area:
    """The used range, less the rows and columns at its end that hold only formatting."""
    area = _area_of(sheet.used_range)
    for first, last in (("top", "bottom"), ("left", "right")):
        low, high = getattr(area, first), getattr(area, last)
        while low < high and _size(area) > SMALL:
            middle = (low + high + 1) // 2
            if native.may_hold_values(cells_of(sheet, area._replace(**{first: middle}))):
                low = middle
            else:
                high = middle - 1
        area = area._replace(**{last: high})
    return area


def _values(name: str, sheet: Any, area: Area) -> Grid:
    cells = cells_of(sheet, area)
    grid = Grid(name)
    exact = None
    for row, values in enumerate(cells.options(ndim=2, err_to_str=True).value):
        for column, value in enumerate(values):
            if isinstance(value, Decimal):
                exact = exact or native.unrounded(cells)
                value = exact[row][column]
            if value is not None and (cell := plain(value)) is not None:
                grid.rows.setdefault(area.top + row, {})[area.left + column] = cell
    return grid


def plain(value: Any) -> Value | None:
    if isinstance(value, str):
        return Broken(value) if native.ERROR.fullmatch(value) else value if is_filled(value) else None
    if isinstance(value, datetime):
        return _duration(value) or value.replace(tzinfo=None)
    if isinstance(value, bool | float):
        return value
    # An error that is newer than xlwings, such as #SPILL!, arrives on Windows as its code.
    return Broken("#VALUE!") if value < -2_146_000_000 else float(value)


def _duration(moment: datetime) -> timedelta | None:
    """A time of day may arrive as a moment on the first day of the calendar."""
    for start in (datetime(1899, 12, 30), datetime(1904, 1, 1)):
        if moment.date() == start.date():
            return moment.replace(tzinfo=None) - start
    return None


def _uniform_parts(cells: Sequence[Cell], ask: Callable[[Area], Any]) -> Iterator[tuple[Sequence[Cell], Any]]:
    """Group cells so that `ask` has one answer for the area around each group. It gives None for a mixed area.

    Every question is a slow call to Excel, and most tables need only one.
    """
    if not cells:
        return
    rows, columns = (sorted(set(numbers)) for numbers in zip(*cells, strict=True))
    answer = ask(Area(rows[0], columns[0], rows[-1], columns[-1]))
    if answer is not None or len(cells) == 1:
        yield cells, answer
        return
    # Formats mostly go by column, except in a wide matrix.
    axis = 1 if len(columns) > 1 and (len(columns) < 12 or len(columns) > len(rows)) else 0
    numbers = (rows, columns)[axis]
    middle = numbers[len(numbers) // 2]
    yield from _uniform_parts([cell for cell in cells if cell[axis] < middle], ask)
    yield from _uniform_parts([cell for cell in cells if cell[axis] >= middle], ask)


def _apply_durations(grid: Grid, sheet: Any) -> None:
    """A cell that shows 0:45 arrives as the number 0.03125, and only its format tells."""
    numbers = {(r, c): value for r, row in grid.rows.items() for c, value in row.items() if isinstance(value, float)}
    for cells, code in _uniform_parts(list(numbers), lambda area: cells_of(sheet, area).number_format):
        if code and (":" in code or "[" in code) and clock_of(code) == "duration":
            for row, column in cells:
                grid.rows[row][column] = with_clock(numbers[row, column], "duration", datetime.min)


def _apply_merges(grid: Grid, sheet: Any) -> None:
    """A merged block arrives as a value with blanks below or beside it. Titles are not worth asking about."""
    corners = [
        (row, column)
        for row, cells in grid.rows.items()
        for column in cells
        if grid.get(row + 1, column) is None or (len(cells) > 1 and column + 1 not in cells)
    ]
    for cells, plain_cells in _uniform_parts(corners, lambda area: cells_of(sheet, area).merge_cells is False or None):
        if not plain_cells:
            grid.merge(_area_of(sheet.range(cells[0]).merge_area))


def protected_sheet(name: str) -> Refusal:
    return Refusal(Text("The sheet {sheet} is protected. Unprotect it on the Review tab, and try again.", sheet=name))
