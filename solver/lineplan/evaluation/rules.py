"""Checks a plan's figures against every rule. A plan that breaks one is never shown as a plan."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from lineplan.data.faults import Fault, error
from lineplan.data.numeric import NONE, Floats, fits, slack
from lineplan.data.text import Text
from lineplan.evaluation.breaches import in_period, over_capacity, over_maximum, short_of_material
from lineplan.evaluation.figures import Figures


def broken_rules(figures: Figures) -> list[Fault]:
    rules = (order_rules, _stock_is_met, _no_needless_production, quantity_limits, _orders, _capacity)
    return [fault for rule in rules for fault in rule(figures)]


def order_rules(figures: Figures) -> Iterator[Fault]:
    """What a sequence breaks whatever its lots are, if each is at least the minimum."""
    yield from _runs(figures)
    yield from _changeovers(figures)


def _about(figures: Figures, product: int, period: int, text: Text) -> Fault:
    return error(in_period(figures.plant, period, text), "products", figures.plant.products[product])


def _slack(figures: Figures) -> Floats:
    plant = figures.plant
    return slack(plant.initial_stock + plant.target + (plant.demand + figures.ordered).sum(axis=1))[:, None]


def _runs(figures: Figures) -> Iterator[Fault]:
    """Rules 5 and 10: once a period, and at least the minimum lot."""
    plant, runs = figures.plant, figures.decisions.runs
    for (period, product), count in Counter(run[:2] for run in runs).items():
        if count > 1:
            text = Text("{product} runs more than once in a period.", product=plant.products[product])
            yield _about(figures, product, period, text)
    for period, product, batches in runs:
        if batches < plant.least_lot[product]:
            text = Text("The run of {product} is under its minimum lot.", product=plant.products[product])
            yield _about(figures, product, period, text)
    if (np.diff(figures.period) < 0).any():
        yield error(Text("The runs are not in the order of their periods."))


def _stock_is_met(figures: Figures) -> Iterator[Fault]:
    """Rules 4 and 11, equations (333)-(335)."""
    plant = figures.plant
    short = np.where(plant.soft, 0.0, figures.target)[:, None] - figures.stock
    for product, period in np.argwhere(short > 2 * _slack(figures)):
        name = plant.products[product]
        text = Text("{product} ends {short} short of what is needed.", product=name, short=short[product, period])
        yield _about(figures, product, period, text)


def _no_needless_production(figures: Figures) -> Iterator[Fault]:
    """Rule 12: less than a minimum lot is left over at the end and, if made to order, after each run."""
    plant, runs = figures.plant, figures.lots > 0
    checked = runs & figures.to_order[:, None]
    checked[:, -1] |= runs.any(axis=1)
    surplus = figures.stock - figures.target[:, None]
    lot = (plant.least_lot * plant.batch_output)[:, None]
    for product, period in np.argwhere(checked & (surplus >= lot - slack(figures.made.cumsum(axis=1) - surplus) / 2)):
        text = Text("More of {product} is made than is needed.", product=plant.products[product])
        yield _about(figures, product, period, text)


def quantity_limits(figures: Figures) -> Iterator[Fault]:
    """Rules 11 and 17: maximum stock, and the supply of materials. The sequence has no bearing on them."""
    plant = figures.plant
    excess = figures.stock - plant.maximum_stock[:, None]
    for product, period in np.argwhere((figures.lots > 0) & (excess > 2 * _slack(figures))):
        yield over_maximum(plant, product, period, excess[product, period])
    used = figures.materials_used.cumsum(axis=1)
    batch = plant.batch_materials.max(axis=0, initial=1e-200)[:, None]  # a material may be counted in any unit
    for material, period in np.argwhere(~fits(used / batch, plant.supply / batch)):
        yield short_of_material(plant, material, period, used[material, period] - plant.supply[material, period])


def _orders(figures: Figures) -> Iterator[Fault]:
    """Rule 14."""
    orders, period = figures.plant.orders, figures.shipments
    allowed = np.where(period == NONE, orders.optional, (orders.earliest <= period) & (period <= orders.latest))
    for name in (orders.names[order] for order in np.flatnonzero(~allowed)):
        yield error(Text("Order {order} does not ship when it must.", order=name), "orders", name)


def _changeovers(figures: Figures) -> Iterator[Fault]:
    """Rules 6 and 18."""
    plant = figures.plant
    for step in np.flatnonzero(figures.forbidden.any(axis=1)):
        machine = figures.forbidden[step].argmax()
        text = Text(
            "The changeover from {before} to {after} is forbidden on {machine}.",
            before=plant.products[figures.set_up_for[step, machine]],
            after=plant.products[figures.product[step]],
            machine=plant.machines[machine],
        )
        yield error(in_period(plant, figures.period[step], text))


def _capacity(figures: Figures) -> Iterator[Fault]:
    """Rules 7 and 13, equations (345)-(347)."""
    plant = figures.plant
    for period, machine in np.argwhere(~fits(figures.used, figures.capacity)):
        yield over_capacity(plant, machine, period, figures.used[period, machine], figures.capacity[period, machine])
    available = plant.working_time + figures.overtime
    for period in np.flatnonzero(~fits(figures.span, available)).tolist():
        yield over_capacity(plant, NONE, period, figures.span[period], available[period])
