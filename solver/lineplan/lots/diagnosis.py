"""Says why a problem with several periods or with orders has no plan, by letting one kind of rule give way."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lineplan import breaches
from lineplan.evaluator import Outcome
from lineplan.faults import Fault, error
from lineplan.lots.line import Line, binding_resources
from lineplan.lots.model import Model, arc_count
from lineplan.lots.tighten import tighten
from lineplan.milp.programme import Answer, Request
from lineplan.numeric import Floats, Ints
from lineplan.plant import Plant
from lineplan.search import Search
from lineplan.text import Text

MOST_ARCS = 2_500
"""A larger problem is examined without its sequences, so the amounts named are rough."""
TRACE = 1e-5


def _model(plant: Plant, *, elastic: bool = False, lenient: bool = False) -> Model:
    line = Line(plant)
    model = Model(line, exact=lenient or arc_count(line) <= MOST_ARCS, elastic=elastic, lenient=lenient)
    if model.network:
        model.network.forbid_subtours()
    return model


def _least(search: Search, model: Model, columns: Ints, weights: Floats | float, share: int) -> Answer:
    """Minimise over some columns alone, in a share of the time that is left."""
    programme, reserve = model.programme, search.remaining() * (1 - 1 / share)
    cost = np.zeros(len(programme.cost))
    cost[columns] = weights
    programme.cost = cost.tolist()
    if not model.network:
        programme.integer = [False] * len(cost)
    if tighten(model, lambda: max(0.0, search.remaining() - reserve) / 2) == np.inf:
        return Answer(True)
    return search.engines.solve(Request(programme, search.remaining() / share), prefer="HiGHS")


def limits(search: Search) -> Iterator[Fault]:
    """The first period in which a limit must give way, if none does before it."""
    plant = search.plant
    model = _model(plant, elastic=True)
    line, overflow = model.line, model.stocks.overflow
    assert overflow is not None
    extras = np.vstack([model.extra_time, model.extra_supply, overflow])
    sizes = [
        max([clock.batch_time.max(), *(t.max() for t in clock.setup_times.values()), 1e-9]) for clock in line.clocks
    ]
    weights = 1 / np.array([*sizes, *line.batch_materials.max(axis=0), *np.full(line.size, 0.5)])[:, None]

    def least(first: int, last: int) -> Answer:
        for (_, period), column in np.ndenumerate(extras):
            model.programme.upper[column] = np.inf if period >= first else 0.0
        return _least(search, model, extras[:, first : last + 1], weights, 3)

    low, high, found = 0, line.periods - 1, None
    while low <= high:
        middle = (low + high) // 2
        answer = least(low, middle)
        if answer.values is None:
            if answer.complete and low == 0:
                yield from _forbidden(search)
            return
        if answer.values[extras[:, : middle + 1]].max() < TRACE:
            low = middle + 1
        elif low == middle:
            found = answer
            break
        else:
            high = middle
    if found is None or found.values is None:
        return
    amounts = np.split(found.values[extras[:, low]], [len(line.clocks), len(line.clocks) + len(line.materials)])
    exact = found.complete and model.network is not None
    for resource, amount in zip(binding_resources(plant), amounts[0], strict=True):
        yield from [resource.overloaded(low, amount, least=exact)] * bool(amount >= TRACE)
    for material in np.flatnonzero(amounts[1] >= TRACE):
        yield breaches.short_of_material(plant, line.materials[material], low, amounts[1][material])
    for product in np.flatnonzero(amounts[2] >= TRACE).tolist():
        yield breaches.over_maximum(plant, product, low, amounts[2][product] * line.output[product])


def _forbidden(search: Search) -> Iterator[Fault]:
    plant = search.plant
    model = _model(plant, elastic=True, lenient=True)
    counts = model.over_setups(lambda crew: np.isinf(crew.cost).astype(float))
    answer = _least(search, model, np.arange(len(counts)), counts, 2)
    if answer.values is not None:
        outcome = Outcome(plant, model.decisions(answer.values))
        steps = np.argwhere(outcome.forbidden)
        pairs = [(plant.products[outcome.set_up_for[s, m]], plant.products[outcome.product[s]]) for s, m in steps]
        if pairs := list(dict.fromkeys(pairs)):
            yield breaches.forbidden_changeovers(list(dict.fromkeys(name for pair in pairs for name in pair)), pairs)


def targets(search: Search) -> Iterator[Fault]:
    """Would there be a plan if stock could fall short of its targets?"""
    plant = search.plant
    binding = np.flatnonzero((plant.target > 0) & ~plant.soft & ~plant.choosable)
    if not len(binding):
        return
    products = [replace(product, below_target_cost=1.0) for product in plant.problem.products]
    model = _model(Plant(replace(plant.problem, products=products)))
    short = model.stocks.short[binding]
    answer = _least(search, model, short, np.linspace(2, 1, len(plant.periods)), 2)
    if answer.values is None or not (found := np.argwhere(answer.values[short].T >= TRACE)).size:
        return
    for period, index in found[found[:, 0] == found[0, 0]]:
        product = binding[index]
        text = Text(
            "Stock targets are a cause. There could be a plan in which {product} falls {amount} short of its target. "
            "Enter a Below target cost to allow that.",
            product=plant.products[product],
            amount=breaches.enough(answer.values[short[index, period]] * plant.batch_output[product]),
        )
        yield error(breaches.in_period(plant, period, text), "products", plant.products[product], "target_stock")


def orders_unmet(search: Search) -> Iterator[Fault]:
    """Would there be a plan if the orders that must be served could ship in part?"""
    plant, orders = search.plant, search.plant.orders
    firm = np.flatnonzero(~orders.optional)
    if not len(firm):
        return
    optional = [replace(order, revenue=1.0) for order in plant.problem.orders]
    model = _model(Plant(replace(plant.problem, orders=optional)))
    for column in model.stocks.ships[firm].ravel():
        model.programme.integer[column] = False
    unmet = model.stocks.ships[firm, -1]
    answer = _least(search, model, unmet, orders.quantity[firm] * (2 - orders.latest[firm] / len(plant.periods)), 1)
    if answer.values is None:
        return
    amounts = answer.values[unmet] * orders.quantity[firm]
    for index in sorted(np.flatnonzero(answer.values[unmet] >= TRACE), key=lambda each: orders.latest[firm[each]]):
        order = firm[index]
        text = Text(
            "Order {order} cannot be met: {amount} of its {quantity} would be missing. "
            "Give it a later Latest, or a Revenue so that it may be rejected.",
            order=orders.names[order],
            amount=breaches.enough(amounts[index]),
            quantity=orders.quantity[order],
        )
        yield error(breaches.in_period(plant, orders.latest[order], text), "orders", orders.names[order], "quantity")
