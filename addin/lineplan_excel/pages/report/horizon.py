"""The Stock, Orders and Materials sheets."""

from lineplan import Plan
from lineplan.internal import Outcome, Text
from lineplan_excel.cells.grid import Area
from lineplan_excel.pages.page import Page
from lineplan_excel.pages.report.blocks import CENTRED, MONEY, QUANTITY, Field, add_chart, heading, period_field, table


def stock(page: Page, plan: Plan, outcome: Outcome) -> None:
    plant = outcome.plant
    heading(page, Text("All products"))
    area = table(
        page,
        [
            Field(Text("Period"), plant.periods),
            Field(Text("Closing stock"), outcome.stock.sum(axis=0), QUANTITY),
            Field(Text("Target stock"), [outcome.target.sum()] * len(plant.periods), QUANTITY),
            Field(Text("Below target"), (outcome.target[:, None] - outcome.stock).clip(0).sum(axis=0), QUANTITY),
        ],
    )
    add_chart(
        page, "lines", Text("Closing stock against the target"), Text("Quantity"), Area(area.top, 1, area.bottom, 3)
    )
    heading(page, Text("Closing stock by product"))
    closing = [Field(name, figures, QUANTITY) for name, figures in zip(plant.periods, outcome.stock.T, strict=True)]
    table(
        page, [Field(Text("Product"), plant.products), Field(Text("Target stock"), outcome.target, QUANTITY), *closing]
    )


def orders(page: Page, plan: Plan, outcome: Outcome) -> None:
    rows = plan.orders

    def in_words(rejected: bool, early: int, late: int) -> Text:
        if rejected:
            return Text("Rejected")
        if early:
            return Text("Early by {count}", count=early)
        return Text("Late by {count}", count=late) if late else Text("On time")

    area = table(
        page,
        [
            Field(Text("Order"), rows["order"]),
            Field(Text("Product"), rows["product"]),
            Field(Text("Quantity"), rows["quantity"], QUANTITY),
            Field(Text("Due"), rows["due"], CENTRED),
            Field(Text("Ships in"), rows["period"], CENTRED),
            Field(
                Text("Outcome, in periods"),
                map(in_words, rows["period"].isna(), rows["periods_early"], rows["periods_late"]),
            ),
            Field(Text("Early or late cost"), rows["cost"], MONEY, total=True),
            Field(Text("Revenue lost"), rows["lost_revenue"], MONEY, total=True),
        ],
    )
    page.frozen = (area.top, 0)


def materials(page: Page, plan: Plan, outcome: Outcome) -> None:
    rows = plan.materials
    area = table(
        page,
        [
            Field(Text("Material"), rows["material"]),
            *period_field(outcome, rows["period"]),
            Field(Text("Needed"), rows["needed"], QUANTITY),
            Field(Text("Delivered"), rows["delivered"].where(rows["left"].notna()), QUANTITY),
            Field(Text("Left at the end"), rows["left"], QUANTITY),
            Field(Text("Cost"), rows["cost"], MONEY, total=True),
        ],
    )
    page.frozen = (area.top, 0)
