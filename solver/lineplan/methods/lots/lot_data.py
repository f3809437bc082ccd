"""The plant as the lot-sizing methods need it. It is plain data, so that it can go to another process."""

from dataclasses import dataclass

import numpy as np

from lineplan.data.numeric import NONE, Bools, Floats
from lineplan.methods.tours.clusters import clusters
from lineplan.plant.arrays import Plant
from lineplan.plant.resources import Resource, resources


@dataclass
class SetupGroup:
    """Machines that the same products skip. Arrays have a last entry for no product, which NONE indexes."""

    skips: Bools
    cost: Floats
    """Infinite where the changeover is forbidden."""
    time: Floats
    """Summed over the machines."""


@dataclass
class TimeBudget:
    """A resource that might run out."""

    batch_time: Floats
    capacity: Floats
    per_run: bool
    setup_times: dict[int, Floats]
    """By setup group. A changeover takes the longest of them."""


def _padded(matrix: Floats) -> Floats:
    return np.pad(matrix, (0, 1))


def _finite(matrix: Floats) -> Floats:
    return np.where(np.isfinite(matrix), matrix, 0.0)


def binding_resources(plant: Plant) -> list[Resource]:
    """Leaves out what no plan can exhaust, and machines that the working time already holds within their capacity."""
    found = []
    for resource in resources(plant):
        steps = np.append((resource.batch_time * plant.most_batches)[plant.may_run], 0) + resource.longest_setup()
        shielded = resource.machine != NONE and not resource.per_run and (plant.working_time <= resource.capacity).all()
        if not shielded and (steps.max() if resource.per_run else steps.sum()) > resource.capacity.min():
            found.append(resource)
    return found


class LotData:
    def __init__(self, plant: Plant) -> None:
        self.size, self.periods = plant.demand.shape
        self.initial, self.final, self.by_setup_time = plant.initial, plant.final, plant.by_setup_time
        self.output, self.least_lot = plant.batch_output, plant.least_lot
        self.least_made, self.most_batches = plant.least_made, plant.most_batches
        self.target, self.maximum_stock = plant.target, plant.maximum_stock
        self.to_order, self.choosable, self.soft = plant.to_order, plant.choosable, plant.soft
        self.batch_cost, self.holding_cost = plant.whole_batch_cost, plant.holding_cost
        self.below_target_cost = plant.below_target_cost
        self.waiting_cost = plant.waiting_cost * plant.demand.sum(axis=1)
        """What a product pays in all, if it is made to order."""
        self.overtime_limit, self.overtime_cost = plant.overtime_limit, plant.overtime_cost
        self.orders, self.initial_stock = plant.orders, plant.initial_stock
        self.firm = plant.demand + self.orders.shipped(np.where(self.orders.flexible, NONE, self.orders.due))
        """Demand, with the orders that leave no choice."""
        self.owed = self.firm.cumsum(axis=1) - plant.initial_stock[:, None]
        self.materials = np.flatnonzero(self.most_batches @ plant.batch_materials > plant.supply[:, 0])
        """Those that might run out."""
        self.batch_materials, self.supply = plant.batch_materials[:, self.materials], plant.supply[self.materials]

        self.setup_groups = [self._setup_group(plant, machines) for machines in plant.setup_groups or [[0]]]
        self.budgets = [self._budget(plant, resource) for resource in binding_resources(plant)]
        self.burden = self._burden()
        """What each changeover weighs on all machines together. It guides heuristics, and reveals families."""
        self.cluster = clusters(np.pad(self.burden[:-1, :-1], (1, 0)) + np.diag(np.full(self.size + 1, np.inf)))[1:]

    def _setup_group(self, plant: Plant, machines: list[int]) -> SetupGroup:
        time, cost = (_padded(each.combined(machines, np.add)) for each in (plant.setup_time, plant.setup_cost))
        skips = np.append(plant.skips[:, machines[0]], True)
        return SetupGroup(skips, np.where(np.isinf(time), np.inf, cost), _finite(time))

    def _budget(self, plant: Plant, resource: Resource) -> TimeBudget:
        shares = {index: [m for m in group if m in resource.machines] for index, group in enumerate(plant.setup_groups)}
        times = {i: _finite(_padded(plant.setup_time.combined(ms, np.maximum))) for i, ms in shares.items() if ms}
        return TimeBudget(
            resource.batch_time, resource.capacity, resource.per_run, {i: t for i, t in times.items() if t.any()}
        )

    def _burden(self) -> Floats:
        """A product that skips a setup group weighs there as the others do on average, or it would seem a free cleaning."""
        burden = np.zeros((self.size + 1,) * 2)
        for group in self.setup_groups:
            weight = group.cost + group.time if self.by_setup_time else group.cost.copy()
            skipped = np.logical_or.outer(group.skips, group.skips)
            if (among := weight[~skipped & np.isfinite(weight)]).size:
                weight[:-1, :-1][skipped[:-1, :-1]] = among.mean() / 2
            burden += weight
        np.fill_diagonal(burden, 0)
        return burden
