"""The Load sheet: time used against the time that there is, by work centre and by machine."""

from typing import Any

from lineplan import Plan
from lineplan.internal import UNITS, ClockOutcome, Outcome, Text
from lineplan_excel.cells.grid import Area
from lineplan_excel.pages.page import Page
from lineplan_excel.pages.report.blocks import (
    MOST_BARS,
    PERCENT,
    TIME,
    Field,
    add_chart,
    centre_field,
    heading,
    period_field,
    table,
    timed,
)


def load(page: Page, plan: Plan, outcome: Outcome) -> None:
    """The first table has the chart: the work centres or, where there is one, its machines."""
    plant = outcome.plant
    machines = _machine_fields(_machine_totals(plan, outcome), outcome)
    if len(plant.centres) > 1:
        heading(page, Text("By work centre"))
        _charted(page, outcome, _centre_fields(centre_totals(plan), outcome), Text("Time used against working time"))
        heading(page, Text("By machine"))
        table(page, machines)
        if len(plant.periods) > 1:
            heading(page, Text("By work centre and period"))
            name, *figures = _centre_fields(with_share(plan.work_centres), outcome)
            table(page, [name, *period_field(outcome, plan.work_centres["period"]), *figures])
    else:
        _charted(page, outcome, machines, Text("Time used against capacity"))
        if plant.problem.periods and not isinstance(outcome, ClockOutcome):
            heading(page, Text("The line, by period"))
            table(page, [Field(Text("Period"), plant.periods), *_centre_fields(with_share(plan.work_centres), outcome)])
    if len(plant.periods) > 1:
        heading(page, Text("By period and machine"))
        table(page, [*period_field(outcome, plan.load["period"]), *_machine_fields(plan.load, outcome)])


def centre_totals(plan: Plan) -> Any:
    """A row for each work centre, over all periods. One that is unlimited in any period has no working time.

    On the clock, the working time is the open time until the plan's finish.
    """
    by_centre = plan.work_centres.groupby("work_centre", sort=False, dropna=False)[["used", "working_time", "overtime"]]
    totals = by_centre.sum(min_count=len(plan.periods)).reset_index()
    if isinstance(outcome := plan.outcome, ClockOutcome):
        totals["working_time"] = [each.calendar.worked(outcome.end.max(initial=0)) for each in outcome.plant.centres]
    return with_share(totals)


def with_share(times: Any) -> Any:
    return times.assign(share=times["used"] / times["working_time"].where(times["working_time"] > 0))


def _machine_totals(plan: Plan, outcome: Outcome) -> Any:
    by_machine = plan.load.groupby("machine", sort=False)
    whole = by_machine[["used", "capacity", "processing_time", "setup_time"]].sum(min_count=1).reset_index()
    if outcome.plant.per_run:
        whole[["used", "capacity"]] = by_machine[["used", "capacity"]].max().to_numpy()
    whole["utilisation"] = whole["used"] / whole["capacity"].where(whole["capacity"] > 0)
    whole["work_centre"] = by_machine["work_centre"].first().to_numpy()
    return whole


def _charted(page: Page, outcome: Outcome, fields: list[Field], title: Text) -> None:
    """The first three fields are the names, the time used and its limit."""
    area = table(page, fields)
    for column in range(1, area.right + 1):
        page.widen(column, 15)
    has_limits = any(row[2] is not None for row in page.rows[area.top : area.bottom])
    data = Area(area.top, 1, min(area.bottom, area.top + MOST_BARS), 3 if has_limits else 2)
    add_chart(
        page, "bars", title if has_limits else Text("Time used"), UNITS[outcome.plant.problem.capacity_unit], data
    )


def _centre_fields(figures: Any, outcome: Outcome) -> list[Field]:
    columns = {"used": Text("Timetable"), "working_time": Text("Working time")}
    if not isinstance(outcome, ClockOutcome):
        columns["overtime"] = Text("Overtime")
    return [
        *centre_field(outcome, figures["work_centre"]),
        *(Field(timed(title, outcome), figures[key], TIME) for key, title in columns.items()),
        Field(Text("Share of working time"), figures["share"], PERCENT),
    ]


def _machine_fields(figures: Any, outcome: Outcome) -> list[Field]:
    used = Text("Longest run with its setup") if outcome.plant.per_run else Text("Time used")
    return [
        *centre_field(outcome, figures["work_centre"]),
        Field(Text("Machine"), figures["machine"]),
        Field(timed(used, outcome), figures["used"], TIME),
        Field(timed(Text("Capacity"), outcome), figures["capacity"], TIME),
        Field(Text("Share of capacity"), figures["utilisation"], PERCENT),
        Field(timed(Text("All processing"), outcome), figures["processing_time"], TIME),
        Field(timed(Text("All setups"), outcome), figures["setup_time"], TIME),
    ]
