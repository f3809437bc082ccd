"""Relaxes a plant in periods: demand may wait, targets may give way, and any order may be rejected."""

from dataclasses import replace

from lineplan.closest.prices import Prices, free_of_charge, unit_cost
from lineplan.closest.shortfalls import order_weights
from lineplan.data.numeric import NONE
from lineplan.evaluation.figures import Decisions, Run
from lineplan.evaluation.outcome import Outcome
from lineplan.methods.search import Search
from lineplan.plant.arrays import Plant


class RelaxedPeriods:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._shown = self.priced(Prices(0, 0))
        self.unit_cost = unit_cost(plant)
        self.size = int(plant.by_centre("can_run")[:, plant.may_run].sum()) * len(plant.periods)
        self.is_exact = (True, True)
        """Whether the relaxed problem has every way to lessen each part of the `Measure`."""

    def priced(self, prices: Prices) -> Plant:
        problem = self._plant.problem if prices.real_costs else free_of_charge(self._plant.problem)
        products = [
            product
            if product.backlog_cost is not None
            else replace(
                product,
                backlog_cost=prices.unserved,
                below_target_cost=prices.under_target
                if product.below_target_cost is None
                else product.below_target_cost,
            )
            for product in problem.products
        ]
        orders = [
            order if order.revenue is not None else replace(order, revenue=prices.unserved * weight)
            for order, weight in zip(problem.orders, order_weights(self._plant).tolist(), strict=True)
        ]
        return Plant(replace(problem, products=products, orders=orders))

    def seed(self, search: Search) -> None:
        """Nothing but the fixed runs."""
        fixed = self._plant.fixed
        runs = [
            Run(row.period, row.product, int(fixed.least[row.centre, row.product, row.period]), row.centre)
            for row in fixed.rows
        ]
        search.offer(Decisions(runs, [NONE] * len(self._plant.orders.names)))

    def shown(self, found: Outcome) -> Outcome:
        """With the real costs alone."""
        return Outcome(self._shown, found.decisions)

    def carried(self, found: Outcome, plant: Plant) -> Decisions:
        """The same plan, for another of the relaxed plants."""
        return found.decisions
