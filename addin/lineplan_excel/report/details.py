"""The Sequence, Quantities, Costs and Load sheets."""

import numpy as np

from lineplan import Plan, frames
from lineplan.evaluator import Outcome
from lineplan.text import UNITS, Text
from lineplan_excel.grid import Area
from lineplan_excel.page import Chart, Page, Style
from lineplan_excel.report.blocks import (
    MONEY,
    PERCENT,
    QUANTITY,
    TIME,
    WHOLE,
    Field,
    heading,
    table,
    width_in_points,
)

MOST_BARS = 50
ROWS_ON_A_PAGE = 52


def _timed(title: Text, outcome: Outcome) -> Text:
    return Text("{title} ({unit})", title=title, unit=UNITS[outcome.plant.problem.capacity_unit])


def _chart(page: Page, chart: Chart) -> None:
    page.charts.append(chart)
    if (chart.row % ROWS_ON_A_PAGE) + chart.height / 15 > ROWS_ON_A_PAGE:
        page.page_break = chart.row


def sequence(page: Page, plan: Plan, outcome: Outcome) -> None:
    steps = frames.steps(outcome)
    count = len(outcome.product)
    numbers = [*range(1, outcome.run_count + 1), *[Text("Final setup")] * (count - outcome.run_count)]
    area = table(
        page,
        [
            Field(Text("Run"), numbers, Style("0", align="center")),
            Field(Text("Product"), steps["product"]),
            Field(_timed(Text("Start"), outcome), steps["start"], TIME),
            Field(_timed(Text("Changeover"), outcome), steps["changeover_time"], TIME, total=True),
            Field(_timed(Text("Running"), outcome), steps["run_time"], TIME, total=True),
            Field(_timed(Text("End"), outcome), steps["end"], TIME),
            Field(Text("Batches"), steps["batches"], WHOLE, total=True),
            Field(Text("Output"), steps["output"], QUANTITY, total=True),
            Field(Text("Setup cost"), steps["setup_cost"], MONEY, total=True),
            Field(Text("Changeover from"), steps["previous"], Style("@", align="center")),
        ],
    )
    page.frozen = (area.top, 0)
    if outcome.span.any():
        bars = min(count, MOST_BARS)
        title = Text("Timetable") if bars == count else Text("Timetable of the first {count} runs", count=bars)
        data = Area(area.top, 2, area.top + bars, 5)
        axis = UNITS[outcome.plant.problem.capacity_unit].render(page.language)
        size = (width_in_points(page), 120 + 15 * bars)
        _chart(page, Chart("gantt", title.render(page.language), axis, data, len(page.rows) + 2, *size))


def quantities(page: Page, plan: Plan, outcome: Outcome) -> None:
    stock, flows = plan.stock, plan.quantities
    heading(page, Text("Stock"))
    table(
        page,
        [
            Field(Text("Product"), stock["product"]),
            Field(Text("Policy"), [product.policy for product in outcome.plant.problem.products]),
            Field(Text("Opening stock"), stock["opening"], QUANTITY),
            Field(Text("Made"), stock["made"], QUANTITY),
            Field(Text("Demand"), stock["demand"], QUANTITY),
            Field(Text("Closing stock"), stock["closing"], QUANTITY),
            Field(Text("Target stock"), stock["target"], QUANTITY),
            Field(Text("Surplus from whole batches"), stock["surplus"].where(stock["made"] > 0), QUANTITY),
        ],
    )
    heading(page, Text("By product and machine"))
    table(
        page,
        [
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
    page.widen(1, 22)


def load(page: Page, plan: Plan, outcome: Outcome) -> None:
    figures = plan.load
    used = Text("Longest run with its setup") if outcome.plant.per_run else Text("Time used")
    area = table(
        page,
        [
            Field(Text("Machine"), figures["machine"]),
            Field(_timed(used, outcome), figures["used"], TIME),
            Field(_timed(Text("Capacity"), outcome), figures["capacity"], TIME),
            Field(Text("Share of capacity"), figures["utilisation"], PERCENT),
            Field(_timed(Text("All processing"), outcome), figures["processing_time"], TIME),
            Field(_timed(Text("All setups"), outcome), figures["setup_time"], TIME),
        ],
    )
    page.frozen = (area.top, 0)
    for column in range(1, area.right + 1):
        page.widen(column, 15)
    bars = min(len(figures), MOST_BARS)
    data = Area(area.top, 1, area.top + bars, 3 if figures["capacity"].notna().any() else 2)
    title = Text("Time used against capacity").render(page.language)
    axis = UNITS[outcome.plant.problem.capacity_unit].render(page.language)
    _chart(page, Chart("bars", title, axis, data, len(page.rows) + 2, width_in_points(page), 130 + 22 * bars))
