"""The model's sets and parameters, by the planner's names. Times are in the capacity unit; no limit is infinity."""

import math
from collections.abc import Sequence

import numpy as np

from lineplan.data.numeric import NONE, Floats, batches_for
from lineplan.plant.arrays import Plant

ByPair = dict[tuple[str | None, str], float]


def _named(names: Sequence[str], values: Floats) -> dict[str, float]:
    return dict(zip(names, values.tolist(), strict=True))


def _table(rows: Sequence[str], columns: Sequence[str], values: Floats) -> dict[str, dict[str, float]]:
    return {name: _named(columns, row) for name, row in zip(rows, values, strict=True)}


class Parameters:
    """What all that runs shares: products, periods, orders and materials."""

    def __init__(self, plant: Plant) -> None:
        problem, products, periods = plant.problem, plant.products, plant.periods
        self.products, self.periods, self.materials = products, periods, plant.materials
        self.policy = {product.name: product.policy for product in problem.products}
        self.demand = _table(products, periods, plant.demand)
        self.initial_stock = _named(products, plant.initial_stock)
        self.target = _named(products, plant.target)
        self.maximum_stock = _named(products, plant.maximum_stock)
        self.holding_cost = _named(products, plant.holding_cost)
        self.below_target_cost = _named(products, plant.below_target_cost)
        self.waiting_cost = _named(products, plant.waiting_cost)

        self.orders = {order.name: order for order in problem.orders}
        self.shipping_cost = {
            order: {period: cost for period, cost in costs.items() if cost < math.inf}
            for order, costs in _table(plant.orders.names, periods, plant.orders.cost).items()
        }
        """By order, the periods in which it may ship, each with its early or late cost."""

        self.material_cost = _named(plant.materials, plant.material_cost)
        self.supply = _table(plant.materials, periods, plant.supply)
        """Initial stock and deliveries, up to and including each period."""

    def up_to(self, period: str) -> list[str]:
        return self.periods[: self.periods.index(period) + 1]

    def orders_of(self, product: str) -> list[str]:
        return [name for name, order in self.orders.items() if order.product == product]

    def greatest_need(self, product: str) -> float:
        """What must be made if every order is served and the target is held."""
        ordered = sum(self.orders[order].quantity for order in self.orders_of(product))
        return sum(self.demand[product].values()) + ordered + self.target[product] - self.initial_stock[product]


class CentreParameters:
    """The machines that follow one sequence. The plant is one such work centre.

    Losses and shares are constants, so the flow of rules 1-2, equations (336)-(344), makes each machine's input a
    fixed multiple of the batches fed. It is worked into the figures for one batch.
    """

    def __init__(self, plant: Plant, shared: Parameters) -> None:
        products, machines, periods = plant.products, plant.machines, plant.periods
        self._plant = plant
        self.products, self.machines, self.periods = products, machines, periods
        self.batch_output = _named(products, plant.batch_output)
        self.batch_time = _table(products, machines, plant.batch_time)
        self.batch_cost = _table(products, machines, plant.batch_cost)
        self.batch_materials = _table(products, plant.materials, plant.batch_materials)
        self.least_batches = dict(zip(products, plant.least_lot.tolist(), strict=True))
        self.most_batches = {product: self._most_batches(product, shared) for product in products}

        self.initial = None if plant.centres[0].initial == NONE else products[plant.centres[0].initial]
        self.final = None if plant.centres[0].final == NONE else products[plant.centres[0].final]
        self.capacity = _named(machines, plant.capacity)
        self.capacity_is_per_run = plant.per_run
        self.working_time = _named(periods, plant.centres[0].working_time)
        self.overtime_limit = _named(periods, plant.overtime_limit)
        self.overtime_cost = _named(periods, plant.overtime_cost)

    def _most_batches(self, product: str, shared: Parameters) -> int:
        """Rule 12 allows no more, whatever else is decided. This takes the place of the dissertation's Big."""
        needed = int(batches_for(shared.greatest_need(product), self.batch_output[product]))
        return needed + self.least_batches[product] - 1 if needed else 0

    def machines_by_products(self) -> dict[tuple[str, ...], list[str]]:
        """The machines with setups, by the products that do not skip them. All products come first, in any case."""
        plant = self._plant
        groups: dict[tuple[str, ...], list[str]] = {tuple(self.products): []}
        for index, machine in enumerate(self.machines):
            if plant.setup_time.has_entries(index) or plant.setup_cost.has_entries(index):
                products = tuple(p for p, skips in zip(self.products, plant.skips[:, index], strict=True) if not skips)
                groups.setdefault(products, []).append(machine)
        return groups

    def setups(self, machine: str) -> tuple[ByPair, ByPair]:
        """A machine's setup times and costs, from each product or from none. A forbidden one is infinite."""
        plant, each = self._plant, np.arange(len(self.products))
        pairs = [(before, after) for before in [*self.products, None] for after in self.products]
        times, costs = (
            measure.at(self.machines.index(machine), np.append(each, NONE)[:, None], each[None, :]).ravel().tolist()
            for measure in (plant.setup_time, plant.setup_cost)
        )
        return dict(zip(pairs, times, strict=True)), dict(zip(pairs, costs, strict=True))
