"""The Sequence sheet: a run list for each work centre."""

import numpy as np

from lineplan import Plan
from lineplan.internal import UNITS, Outcome, Text, frames
from lineplan_excel.cells.grid import Area
from lineplan_excel.pages.page import HEADING, Page, Style
from lineplan_excel.pages.report.blocks import (
    CENTRED,
    MOMENT,
    MONEY,
    MOST_BARS,
    QUANTITY,
    TIME,
    WHOLE,
    Field,
    add_chart,
    body,
    centre_field,
    header,
    period_field,
    timed,
)


def sequence(page: Page, plan: Plan, outcome: Outcome) -> None:
    """The lists share one header, which stays in view and is printed on every page."""
    centres, steps = outcome.plant.centres, frames.steps(outcome)
    lists = [_run_list(outcome, steps, index) for index in range(len(centres))]
    top = header(page, lists[0])
    page.frozen = (top, 0)
    for index, (centre, fields) in enumerate(zip(centres, lists, strict=True)):
        if index:
            page.page_breaks.append(page.add() + 1)
        if len(centres) > 1:
            idle = Text("{name}: nothing runs here", name=centre.name)
            page.add(centre.name if index in outcome.centre else idle, style=HEADING)
        body(page, fields, top)
    if len(centres) == 1 and outcome.span.any():
        _gantt(page, outcome, top)


def _run_list(outcome: Outcome, all_steps: frames.Columns, centre: int) -> list[Field]:
    own = np.flatnonzero(outcome.centre == centre)
    steps = {name: values[own] for name, values in all_steps.items()}
    numbers = [number if step < outcome.run_count else Text("Final setup") for number, step in enumerate(own, 1)]
    dates = [Field(Text("Starts at"), steps["starts_at"], MOMENT), Field(Text("Ends at"), steps["ends_at"], MOMENT)]
    return [
        *centre_field(outcome, steps["work_centre"]),
        *period_field(outcome, steps["period"]),
        Field(Text("Run"), numbers, Style("0", align="center")),
        Field(Text("Product"), steps["product"]),
        Field(timed(Text("Start"), outcome), steps["start"], TIME),
        Field(timed(Text("Changeover"), outcome), steps["changeover_time"], TIME, total=True),
        Field(timed(Text("Running"), outcome), steps["run_time"], TIME, total=True),
        Field(timed(Text("End"), outcome), steps["end"], TIME),
        Field(Text("Batches"), steps["batches"], WHOLE, total=True),
        Field(Text("Output"), steps["output"], QUANTITY, total=True),
        Field(Text("Setup cost"), steps["setup_cost"], MONEY, total=True),
        Field(Text("Changeover from"), steps["previous"], CENTRED),
        *(dates if any(all_steps["starts_at"]) else ()),
    ]


def _gantt(page: Page, outcome: Outcome, top: int) -> None:
    count, by_period = len(outcome.product), len(outcome.plant.periods) > 1
    bars, unit = min(count, MOST_BARS), UNITS[outcome.plant.problem.capacity_unit]
    title = Text("Timetable") if bars == count else Text("Timetable of the first {count} runs", count=bars)
    axis = Text("{unit} from the start of the period", unit=unit) if by_period else unit
    add_chart(page, "gantt", title, axis, Area(top, 2 + by_period, top + bars, 5 + by_period))
