"""Checks an outcome against every rule. A plan that breaks one is never shown as a plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from lineplan.data.faults import Fault, error
from lineplan.data.numeric import NONE, Floats, fits, slack
from lineplan.data.text import Text
from lineplan.evaluation.breaches import in_period, over_capacity, over_maximum, short_of_material

if TYPE_CHECKING:
    from lineplan.evaluation.outcome import Outcome


def broken_rules(outcome: Outcome) -> list[Fault]:
    rules = (order_rules, _stock_is_met, _no_needless_production, quantity_limits, _orders, _capacity)
    return [fault for rule in rules for fault in rule(outcome)]


def order_rules(outcome: Outcome) -> Iterator[Fault]:
    """What a sequence breaks whatever its lots are, if each is at least the minimum."""
    yield from _runs(outcome)
    yield from _changeovers(outcome)


def _about(outcome: Outcome, product: int, period: int, text: Text) -> Fault:
    return error(in_period(outcome.plant, period, text), "products", outcome.plant.products[product])


def _slack(outcome: Outcome) -> Floats:
    plant = outcome.plant
    return slack(plant.initial_stock + plant.target + (plant.demand + outcome.ordered).sum(axis=1))[:, None]


def _runs(outcome: Outcome) -> Iterator[Fault]:
    """Rules 5 and 10: once a period, and at least the minimum lot."""
    plant, runs = outcome.plant, outcome.decisions.runs
    for (period, product), count in Counter(run[:2] for run in runs).items():
        if count > 1:
            text = Text("{product} runs more than once in a period.", product=plant.products[product])
            yield _about(outcome, product, period, text)
    for period, product, batches in runs:
        if batches < plant.least_lot[product]:
            text = Text("The run of {product} is under its minimum lot.", product=plant.products[product])
            yield _about(outcome, product, period, text)
    if (np.diff(outcome.period) < 0).any():
        yield error(Text("The runs are not in the order of their periods."))


def _stock_is_met(outcome: Outcome) -> Iterator[Fault]:
    """Rules 4 and 11, equations (333)-(335)."""
    plant = outcome.plant
    short = np.where(plant.soft, 0.0, outcome.target)[:, None] - outcome.stock
    for product, period in np.argwhere(short > 2 * _slack(outcome)):
        name = plant.products[product]
        text = Text("{product} ends {short} short of what is needed.", product=name, short=short[product, period])
        yield _about(outcome, product, period, text)


def _no_needless_production(outcome: Outcome) -> Iterator[Fault]:
    """Rule 12: less than a minimum lot is left over at the end and, if made to order, after each run."""
    plant, runs = outcome.plant, outcome.lots > 0
    checked = runs & outcome.to_order[:, None]
    checked[:, -1] |= runs.any(axis=1)
    surplus = outcome.stock - outcome.target[:, None]
    lot = (plant.least_lot * plant.batch_output)[:, None]
    for product, period in np.argwhere(checked & (surplus >= lot - slack(outcome.made.cumsum(axis=1) - surplus) / 2)):
        text = Text("More of {product} is made than is needed.", product=plant.products[product])
        yield _about(outcome, product, period, text)


def quantity_limits(outcome: Outcome) -> Iterator[Fault]:
    """Rules 11 and 17: maximum stock, and the supply of materials. The sequence has no bearing on them."""
    plant = outcome.plant
    excess = outcome.stock - plant.maximum_stock[:, None]
    for product, period in np.argwhere((outcome.lots > 0) & (excess > 2 * _slack(outcome))):
        yield over_maximum(plant, product, period, excess[product, period])
    used = outcome.materials_used.cumsum(axis=1)
    batch = plant.batch_materials.max(axis=0, initial=1e-200)[:, None]  # a material may be counted in any unit
    for material, period in np.argwhere(~fits(used / batch, plant.supply / batch)):
        yield short_of_material(plant, material, period, used[material, period] - plant.supply[material, period])


def _orders(outcome: Outcome) -> Iterator[Fault]:
    """Rule 14."""
    orders, period = outcome.plant.orders, outcome.shipments
    allowed = np.where(period == NONE, orders.optional, (orders.earliest <= period) & (period <= orders.latest))
    for name in (orders.names[order] for order in np.flatnonzero(~allowed)):
        yield error(Text("Order {order} does not ship when it must.", order=name), "orders", name)


def _changeovers(outcome: Outcome) -> Iterator[Fault]:
    """Rules 6 and 18."""
    plant = outcome.plant
    for step in np.flatnonzero(outcome.forbidden.any(axis=1)):
        machine = outcome.forbidden[step].argmax()
        text = Text(
            "The changeover from {before} to {after} is forbidden on {machine}.",
            before=plant.products[outcome.set_up_for[step, machine]],
            after=plant.products[outcome.product[step]],
            machine=plant.machines[machine],
        )
        yield error(in_period(plant, outcome.period[step], text))


def _capacity(outcome: Outcome) -> Iterator[Fault]:
    """Rules 7 and 13, equations (345)-(347)."""
    plant = outcome.plant
    for period, machine in np.argwhere(~fits(outcome.used, outcome.capacity)):
        yield over_capacity(plant, machine, period, outcome.used[period, machine], outcome.capacity[period, machine])
    available = plant.working_time + outcome.overtime
    for period in np.flatnonzero(~fits(outcome.span, available)).tolist():
        yield over_capacity(plant, NONE, period, outcome.span[period], available[period])
