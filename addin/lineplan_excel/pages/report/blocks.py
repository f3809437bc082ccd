"""The pieces that result sheets are made of."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from lineplan.internal import UNITS, Outcome, Text
from lineplan_excel.cells.grid import Area
from lineplan_excel.pages.page import HEADER, HEADING, TEXT, TOTAL_FILL, Chart, ChartKind, Content, Page, Style, Written

COSTS = {
    "setup": Text("Setup cost"),
    "processing": Text("Processing cost"),
    "materials": Text("Material cost"),
    "holding": Text("Holding cost"),
    "below_target": Text("Below target cost"),
    "backlog": Text("Backlog cost"),
    "waiting": Text("Waiting cost"),
    "overtime": Text("Overtime cost"),
    "early": Text("Early cost"),
    "late": Text("Late cost"),
    "rejected": Text("Revenue lost"),
}
ROWS_ON_A_PAGE = 52
MOST_BARS = 50

MONEY = Style("#,##0.00")
QUANTITY = Style("#,##0.000")
TIME = Style("#,##0.0")
WHOLE = Style("#,##0")
PERCENT = Style("0.0%")
CENTRED = Style("@", align="center")
MOMENT = Style("yyyy-mm-dd hh:mm")


@dataclass
class Field:
    """A column of a result table."""

    title: Content
    values: Iterable[Any]
    style: Style = TEXT
    total: bool = False


def heading(page: Page, title: Content) -> None:
    if page.rows[-1]:
        page.add()
    page.add(title, style=HEADING)


def table(page: Page, fields: Sequence[Field]) -> Area:
    """Add a table, with a Total row if a field asks for one. Gives its header and its data rows."""
    top = header(page, fields)
    return body(page, fields)._replace(top=top)


def header(page: Page, fields: Sequence[Field]) -> int:
    return page.add(*(field.title for field in fields), style=HEADER)


def body(page: Page, fields: Sequence[Field], header_row: int | None = None) -> Area:
    """Add rows under a header, which is the last row unless another is given. Gives the data rows."""
    top = len(page.rows)
    columns = [[_plain(page.say(value)) for value in field.values] for field in fields]
    page.rows.extend(map(list, zip(*columns, strict=True)))
    area = Area(top + 1, 1, len(page.rows), len(fields))
    totals: list[Content] = [
        math.fsum(value for value in values if isinstance(value, int | float)) if field.total else None
        for field, values in zip(fields, columns, strict=True)
    ]
    total_row = page.add(Text("Total"), *totals[1:]) if any(field.total for field in fields) else None
    for column, (field, values) in enumerate(zip(fields, columns, strict=True), 1):
        if values:
            page.styles.append((Area(top + 1, column, area.bottom, column), field.style))
        if total_row:
            style = replace(field.style, bold=True, fill=TOTAL_FILL)
            page.styles.append((Area(total_row, column, total_row, column), style))
        title = str(page.say(field.title))
        longest_word = max(map(len, title.split()), default=0)
        shown = max((_length(value) for value in (*values, page.say(totals[column - 1]))), default=0)
        page.widen(column, max(longest_word + 3, shown + 2, len(title) / 3 + 3, 7))
        page.fit_height(header_row or top, title, page.widths[column] - 2)
    return area


def period_field(outcome: Outcome, periods: Iterable[str]) -> list[Field]:
    """A Period column, if there are several."""
    return [Field(Text("Period"), periods)] * (len(outcome.plant.periods) > 1)


def centre_field(outcome: Outcome, centres: Iterable[str | None]) -> list[Field]:
    """A Work centre column, if there are several."""
    return [Field(Text("Work centre"), centres)] * (len(outcome.plant.centres) > 1)


def timed(title: Text, outcome: Outcome) -> Text:
    return Text("{title} ({unit})", title=title, unit=UNITS[outcome.plant.problem.capacity_unit])


def add_chart(page: Page, kind: ChartKind, title: Text, axis: Text, data: Area) -> None:
    """Add a chart as wide as the page so far, and leave it the rows that it covers."""
    count, row = data.bottom - data.top, len(page.rows) + 2
    height = {"gantt": 120 + 15 * count, "bars": 130 + 22 * count, "lines": 240}[kind]
    width = max(420, round(sum(page.widths.values()) * 5.25 + len(page.widths) * 3.75))
    page.charts.append(Chart(kind, title.render(page.language), axis.render(page.language), data, row, width, height))
    if (row % ROWS_ON_A_PAGE) + height / 15 > ROWS_ON_A_PAGE:
        page.page_breaks.append(row)
    page.rows.extend([] for _ in range(math.ceil(height / 15) + 2))


def _plain(value: Any) -> Written:
    if isinstance(value, float):
        return None if math.isnan(value) else 0.0 if abs(value) < 1e-9 else float(value)
    return value.item() if hasattr(value, "item") else value


def _length(value: Written) -> float:
    if isinstance(value, int | float):
        return len(f"{value:,.3f}")
    return 16 if isinstance(value, datetime) else 1.1 * len(value or "")
