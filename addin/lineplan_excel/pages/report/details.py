"""The Sequence, Quantities, Costs and Load sheets."""

from typing import Any

import numpy as np

from lineplan import Plan
from lineplan.internal import UNITS, Outcome, Text, frames
from lineplan_excel.cells.grid import Area
from lineplan_excel.pages.page import Page, Style
from lineplan_excel.pages.report.blocks import (
    CENTRED,
    COSTS,
    MOMENT,
    MONEY,
    PERCENT,
    QUANTITY,
    TIME,
    WHOLE,
    Field,
    add_chart,
    heading,
    period_field,
    table,
)

MOST_BARS = 50


def _timed(title: Text, outcome: Outcome) -> Text:
    return Text("{title} ({unit})", title=title, unit=UNITS[outcome.plant.problem.capacity_unit])


def sequence(page: Page, plan: Plan, outcome: Outcome) -> None:
    steps = frames.steps(outcome)
    count = len(outcome.product)
    numbers = [*range(1, outcome.run_count + 1), *[Text("Final setup")] * (count - outcome.run_count)]
    period = period_field(outcome, steps["period"])
    dates = [Field(Text("Starts at"), steps["starts_at"], MOMENT), Field(Text("Ends at"), steps["ends_at"], MOMENT)]
    area = table(
        page,
        [
            *period,
            Field(Text("Run"), numbers, Style("0", align="center")),
            Field(Text("Product"), steps["product"]),
            Field(_timed(Text("Start"), outcome), steps["start"], TIME),
            Field(_timed(Text("Changeover"), outcome), steps["changeover_time"], TIME, total=True),
            Field(_timed(Text("Running"), outcome), steps["run_time"], TIME, total=True),
            Field(_timed(Text("End"), outcome), steps["end"], TIME),
            Field(Text("Batches"), steps["batches"], WHOLE, total=True),
            Field(Text("Output"), steps["output"], QUANTITY, total=True),
            Field(Text("Setup cost"), steps["setup_cost"], MONEY, total=True),
            Field(Text("Changeover from"), steps["previous"], CENTRED),
            *(dates if any(steps["starts_at"]) else ()),
        ],
    )
    page.frozen = (area.top, 0)
    if outcome.span.any():
        bars = min(count, MOST_BARS)
        title = Text("Timetable") if bars == count else Text("Timetable of the first {count} runs", count=bars)
        data = Area(area.top, 2 + len(period), area.top + bars, 5 + len(period))
        unit = UNITS[outcome.plant.problem.capacity_unit]
        add_chart(
            page, "gantt", title, Text("{unit} from the start of the period", unit=unit) if period else unit, data
        )


def quantities(page: Page, plan: Plan, outcome: Outcome) -> None:
    stock, flows = plan.stock, plan.quantities
    surplus = Field(Text("Surplus from whole batches"), stock["surplus"].where(stock["made"] > 0), QUANTITY)
    heading(page, Text("Stock"))
    table(
        page,
        [
            Field(Text("Product"), stock["product"]),
            *period_field(outcome, stock["period"]),
            Field(Text("Policy"), plan.products["policy"].repeat(len(outcome.plant.periods))),
            Field(Text("Opening stock"), stock["opening"], QUANTITY),
            Field(Text("Made"), stock["made"], QUANTITY),
            Field(Text("Demand"), stock["demand"], QUANTITY),
            *[Field(Text("Orders"), stock["orders"], QUANTITY)] * bool(outcome.plant.orders.names),
            Field(Text("Closing stock"), stock["closing"], QUANTITY),
            Field(Text("Target stock"), stock["target"], QUANTITY),
            surplus if outcome.plant.has_fixed_quantities else Field(Text("Above target"), stock["surplus"], QUANTITY),
        ],
    )
    heading(page, Text("By product and machine"))
    table(
        page,
        [
            *period_field(outcome, flows["period"]),
            Field(Text("Product"), flows["product"]),
            Field(Text("Machine"), flows["machine"]),
            Field(Text("Input"), flows["input"], QUANTITY),
            Field(Text("Loss"), flows["loss"], QUANTITY),
            Field(Text("Output"), flows["output"], QUANTITY),
        ],
    )


def costs(page: Page, plan: Plan, outcome: Outcome) -> None:
    plant = outcome.plant
    by_machine = outcome.processing_cost.sum(axis=0), outcome.setup_cost.sum(axis=0)
    shown = list(dict.fromkeys(outcome.product.tolist()))
    by_product = [
        np.bincount(outcome.product, values.sum(axis=1), len(plant.products))[shown]
        for values in (outcome.processing_cost, outcome.setup_cost)
    ]
    for title, first, (processing, setup) in (
        (Text("By machine"), Field(Text("Machine"), plant.machines), by_machine),
        (
            Text("By product, with the changeover to it"),
            Field(Text("Product"), [plant.products[product] for product in shown]),
            by_product,
        ),
    ):
        heading(page, title)
        table(
            page,
            [
                first,
                Field(Text("Processing cost"), processing, MONEY, total=True),
                Field(Text("Setup cost"), setup, MONEY, total=True),
                Field(Text("Total"), processing + setup, MONEY, total=True),
            ],
        )
    if len(plant.periods) > 1 or len(outcome.costs) > 2:
        heading(page, Text("All costs, by period"))
        kinds = [Field(COSTS[kind], amounts, MONEY, total=True) for kind, amounts in outcome.period_costs.items()]
        table(
            page,
            [
                Field(Text("Period"), plant.periods),
                *kinds,
                Field(Text("Total"), plan.periods["cost"], MONEY, total=True),
            ],
        )
    page.widen(1, 22)


def load(page: Page, plan: Plan, outcome: Outcome) -> None:
    plant = outcome.plant
    by_machine = plan.load.groupby("machine", sort=False)
    whole = by_machine[["used", "capacity", "processing_time", "setup_time"]].sum(min_count=1).reset_index()
    if plant.per_run:
        whole[["used", "capacity"]] = by_machine[["used", "capacity"]].max().to_numpy()
    whole["utilisation"] = whole["used"] / whole["capacity"].where(whole["capacity"] > 0)
    area = table(page, _load_fields(whole, outcome))
    for column in range(1, area.right + 1):
        page.widen(column, 15)
    data = Area(area.top, 1, area.top + min(len(whole), MOST_BARS), 3 if whole["capacity"].notna().any() else 2)
    add_chart(page, "bars", Text("Time used against capacity"), UNITS[plant.problem.capacity_unit], data)
    if plant.problem.periods:
        heading(page, Text("The line, by period"))
        periods = plan.periods
        columns = {"used": Text("Timetable"), "working_time": Text("Working time"), "overtime": Text("Overtime")}
        fields = [Field(_timed(title, outcome), periods[key], TIME) for key, title in columns.items()]
        table(page, [Field(Text("Period"), periods["period"]), *fields])
    if len(plant.periods) > 1:
        heading(page, Text("By period and machine"))
        table(page, [*period_field(outcome, plan.load["period"]), *_load_fields(plan.load, outcome)])


def _load_fields(figures: Any, outcome: Outcome) -> list[Field]:
    used = Text("Longest run with its setup") if outcome.plant.per_run else Text("Time used")
    return [
        Field(Text("Machine"), figures["machine"]),
        Field(_timed(used, outcome), figures["used"], TIME),
        Field(_timed(Text("Capacity"), outcome), figures["capacity"], TIME),
        Field(Text("Share of capacity"), figures["utilisation"], PERCENT),
        Field(_timed(Text("All processing"), outcome), figures["processing_time"], TIME),
        Field(_timed(Text("All setups"), outcome), figures["setup_time"], TIME),
    ]
