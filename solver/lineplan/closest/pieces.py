"""On the clock, shares out the initial stock, and cuts what is left of demand and targets into pieces."""

import math
from typing import NamedTuple

import numpy as np

from lineplan.data.numeric import NONE, Floats, fits, slack
from lineplan.plant.arrays import Plant

MOST_PIECES = 600
"""In all, though each demand and each target may have a few."""


class Piece(NamedTuple):
    product: int
    quantity: float
    is_demand: bool


class Needs(NamedTuple):
    """What the initial stock leaves to be made: by order, and then by product."""

    orders: Floats
    demand: Floats
    target: Floats


def needs_of(plant: Plant) -> Needs:
    """Stock serves demand, the orders that must be served, the target, and then other orders. Orders go by due time.

    A fixed job stays as it is, so a fixed order keeps the stock that it had.
    """
    jobs, orders = plant.jobs, plant.orders
    assert jobs is not None
    stock, left = plant.initial_stock.clip(0), orders.quantity.copy()
    is_open, fixed_for_stock = np.ones(len(left), dtype=bool), np.zeros(len(stock))
    for job in (job for row in jobs.fixed_rows for job in row.jobs):
        if (order := jobs.order[job]) == NONE:
            fixed_for_stock[jobs.product[job]] += jobs.quantity[job]
        elif is_open[order]:
            stock[jobs.product[job]] -= left[order] - jobs.quantity[job]
            left[order], is_open[order] = jobs.quantity[job], False

    def take(product: int, wanted: float) -> float:
        taken = min(wanted, stock[product])
        stock[product] -= taken
        return float(wanted - taken) if wanted - taken > slack(wanted + abs(plant.initial_stock[product])) else 0.0

    def serve(is_optional: bool) -> None:
        for order in np.argsort(jobs.order_due, kind="stable").tolist():
            if is_open[order] and orders.optional[order] == is_optional and fits(0.0, jobs.order_latest[order]):
                left[order] = take(orders.product[order], left[order])

    wanted = plant.demand[:, 0] - plant.initial_stock.clip(max=0)
    demand = np.array([take(*each) for each in enumerate(wanted.tolist())])
    serve(is_optional=False)
    target = np.array([take(*each) for each in enumerate(plant.target.tolist())])
    serve(is_optional=True)
    beyond_demand = (fixed_for_stock - demand).clip(0)
    return Needs(left, _less(demand, fixed_for_stock), _less(target, beyond_demand))


def _less(wanted: Floats, made: Floats) -> Floats:
    return np.where(wanted - made > slack(wanted), wanted - made, 0.0)


def pieces_of(plant: Plant, demand: Floats, target: Floats) -> list[Piece]:
    """Some choice of them makes any whole number of batches or, where that takes too many pieces, nearly any."""
    each = max(2, MOST_PIECES // max(1, np.count_nonzero(demand) + np.count_nonzero(target)))
    pieces = []
    for product, batch in enumerate(plant.batch_output.tolist()):
        left_over = min(-demand[product] % batch, target[product])
        pieces += [Piece(product, size, True) for size in _doubling(demand[product], batch, each)]
        sizes = [left_over, *_doubling(target[product] - left_over, batch, each)]
        pieces += [Piece(product, size, False) for size in sizes if size > slack(target[product])]
    return pieces


def _doubling(quantity: float, batch: float, most: int) -> list[float]:
    """One step, two, four and so on, and then the rest."""
    size = batch * max(1, math.ceil(quantity / batch / (2 ** min(most, 40) - 1)))
    sizes, rest = [], float(quantity)
    while rest > slack(quantity):
        whole = batch * math.floor((rest + slack(quantity)) / batch)
        sizes.append(min(size, whole or rest, rest))
        rest, size = rest - sizes[-1], 2 * size
    return sizes
