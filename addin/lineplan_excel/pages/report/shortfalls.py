"""What the closest plan leaves short, in words."""

from collections.abc import Sequence

from lineplan import Closest, Plan, Shortfall
from lineplan.internal import Outcome, Text
from lineplan_excel.pages.page import NOTE, Page
from lineplan_excel.pages.report.blocks import QUANTITY, Field, paragraph, period_field, table

NOT_MADE = Text("Short: not made")


def plan_to_show(answer: Plan) -> tuple[Plan, list[Shortfall]]:
    """The closest plan, where there is no other."""
    return (answer.closest.plan, answer.closest.shortfalls) if answer.closest else (answer, [])


def closest_in_words(closest: Closest) -> Text:
    if closest.proved:
        return Text("It keeps every limit, and no plan falls less short.")
    return Text("It keeps every limit. A plan that falls less short may exist.")


def what_is_short(shortfall: Shortfall) -> Text:
    if shortfall.kind == "order":
        return Text("Order {order} not made", order=shortfall.order)
    return Text("Demand not met") if shortfall.kind == "demand" else Text("Stock under its target")


def by_weight(shortfalls: Sequence[Shortfall]) -> list[Shortfall]:
    """What a customer would notice comes first."""
    return sorted(shortfalls, key=lambda each: each.kind == "target")


def shortfall_table(page: Page, outcome: Outcome, shortfalls: Sequence[Shortfall]) -> None:
    listed = by_weight(shortfalls)
    if len(outcome.plant.periods) > 1:
        paragraph(page, Text("Each quantity is listed once, in the period in which it goes missing."), NOTE)
    table(
        page,
        [
            Field(Text("Product"), [each.product for each in listed]),
            *period_field(outcome, [each.period for each in listed]),
            Field(Text("What is short"), map(what_is_short, listed)),
            Field(Text("Short by"), [each.quantity for each in listed], QUANTITY),
        ],
    )


def missed_orders(outcome: Outcome, shortfalls: Sequence[Shortfall]) -> list[bool]:
    """For each order, whether it had to be made and is not."""
    missed = {(each.order, each.product, each.quantity) for each in shortfalls}
    rows = zip(outcome.plant.problem.orders, outcome.shipments.tolist(), strict=True)
    return [period < 0 and (order.name, order.product, order.quantity) in missed for order, period in rows]
