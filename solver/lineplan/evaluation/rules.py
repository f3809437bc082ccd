"""Checks a plan's figures against every rule. A plan that breaks one is never shown as a plan."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from lineplan.data.faults import Fault, error
from lineplan.data.numeric import NONE, Floats, fits, slack
from lineplan.data.text import Text
from lineplan.evaluation.breaches import (
    at_centre,
    in_period,
    over_capacity,
    over_maximum,
    over_storage,
    over_working_time,
    short_of_material,
)
from lineplan.evaluation.figures import Figures


def broken_rules(figures: Figures) -> list[Fault]:
    rules = (order_rules, _minimums, _stock_is_met, _no_needless_production, quantity_limits, _orders, _capacity)
    return [fault for rule in rules for fault in rule(figures)]


def order_rules(figures: Figures) -> Iterator[Fault]:
    """What a sequence breaks whatever its lots are, if each is at least the minimum."""
    yield from _runs(figures)
    yield from changeover_rules(figures)


def _about(figures: Figures, product: int, period: int, text: Text) -> Fault:
    return error(in_period(figures.plant, period, text), "products", figures.plant.products[product])


def _slack(figures: Figures) -> Floats:
    plant = figures.plant
    return slack(np.abs(plant.initial_stock) + plant.target + (plant.demand + figures.ordered).sum(axis=1))[:, None]


def _runs(figures: Figures) -> Iterator[Fault]:
    """Rules 10 and 19: only where it can run, and once a period at each work centre."""
    plant = figures.plant
    for (period, product, centre), count in Counter((r.period, r.product, r.centre) for r in figures.runs).items():
        name = plant.products[product]
        if count > 1:
            text = Text("{product} runs more than once in a period.", product=name)
            yield _about(figures, product, period, at_centre(plant, centre, text))
        if not plant.centres[centre].can_run[product]:
            text = Text("{product} cannot run there.", product=name)
            yield _about(figures, product, period, at_centre(plant, centre, text))


def _minimums(figures: Figures) -> Iterator[Fault]:
    """Rules 10 and 20: the minimum lot and, unless the run continues the one before, the minimum run time."""
    plant = figures.plant
    for (period, product, batches, centre), previous in zip(figures.runs, figures.previous, strict=False):
        name = plant.products[product]
        if batches < plant.least_lot[product]:
            text = Text("The run of {product} is under its minimum lot.", product=name)
        elif previous != product and batches < plant.centres[centre].least_start[product]:
            text = Text("The run of {product} is shorter than the minimum run time.", product=name)
        else:
            continue
        yield _about(figures, product, period, at_centre(plant, centre, text))


def _stock_is_met(figures: Figures) -> Iterator[Fault]:
    """Rules 4, 11 and 21, equations (333)-(335). With backlog, only the period's own demand may be put off."""
    plant = figures.plant
    owed_before = np.column_stack([(-plant.initial_stock).clip(0), figures.backlog[:, :-1]])
    floor = np.where(plant.soft, 0.0, figures.target)[:, None]
    short = np.where(plant.may_backlog[:, None], -owed_before - plant.demand, floor) - figures.stock
    for product, period in np.argwhere(short > 2 * _slack(figures)):
        name = plant.products[product]
        text = Text("{product} ends {short} short of what is needed.", product=name, short=short[product, period])
        yield _about(figures, product, period, text)


def _no_needless_production(figures: Figures) -> Iterator[Fault]:
    """Rules 5, 12 and 23: less than a minimum lot is left at the end, or beyond what may be made ahead."""
    plant, runs = figures.plant, figures.lots > 0
    count = len(plant.periods)
    ahead = np.where(np.isinf(plant.make_ahead) & figures.to_order, 0, plant.make_ahead)
    taken = (plant.demand + figures.ordered).cumsum(axis=1)
    until = np.minimum(np.arange(count) + ahead[:, None], count - 1).astype(np.intp)
    surplus = figures.stock - figures.target[:, None] - (np.take_along_axis(taken, until, axis=1) - taken)
    checked = runs & np.isfinite(ahead)[:, None]
    checked[:, -1] |= runs.any(axis=1)
    too_much = surplus >= plant.lot_output[:, None] - slack(figures.made.cumsum(axis=1) - surplus) / 2
    too_much[:, -1] |= ~plant.has_need
    for product, period in np.argwhere(checked & too_much):
        text = Text("More of {product} is made than is needed.", product=plant.products[product])
        yield _about(figures, product, period, text)


def quantity_limits(figures: Figures) -> Iterator[Fault]:
    """Rules 11, 17 and 22: maximum stock, materials and storage. The sequence has no bearing on them."""
    plant = figures.plant
    excess = figures.stock - plant.maximum_stock[:, None]
    for product, period in np.argwhere((figures.lots > 0) & (excess > 2 * _slack(figures))):
        yield over_maximum(plant, product, period, excess[product, period])
    overflow = figures.stored - plant.storage_limit
    for period in np.flatnonzero(figures.lots.any(axis=0) & (overflow > 2 * _slack(figures).sum())).tolist():
        yield over_storage(plant, period, overflow[period])
    used = figures.materials_used.cumsum(axis=1)
    batch = plant.batch_materials.max(axis=0, initial=1e-200)[:, None]  # a material may be counted in any unit
    for material, period in np.argwhere(~fits(used / batch, plant.supply / batch)):
        yield short_of_material(plant, material, period, used[material, period] - plant.supply[material, period])


def _orders(figures: Figures) -> Iterator[Fault]:
    """Rule 14."""
    orders, period = figures.plant.orders, figures.shipments
    allowed = np.where(period == NONE, orders.optional, (orders.earliest <= period) & (period <= orders.latest))
    for name in (orders.labels[order] for order in np.flatnonzero(~allowed)):
        yield error(Text("Order {order} does not ship when it must.", order=name), "orders", name)


def changeover_rules(figures: Figures) -> Iterator[Fault]:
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
    available = np.minimum(figures.working_time + figures.overtime, plant.by_centre("longest_timetable").T)
    for period, centre in np.argwhere(~fits(figures.span, available)):
        yield over_working_time(plant, centre, period, figures.span[period, centre], available[period, centre])
