"""What there is to make on the clock, and by when (rule 25). Times are in the capacity unit, from the start."""

from datetime import date

import numpy as np

from lineplan.data.numeric import NONE, Floats, Ints, slack
from lineplan.data.problem import SECONDS, Moment, Problem, as_moment
from lineplan.data.timing import as_end, goal_of, horizon_of, spans_of


class Jobs:
    """Arrays go by job, and those named `order_…` by order. A time that is not given is infinite, but a release 0."""

    def __init__(self, problem: Problem, products: Ints, spare: Floats) -> None:
        """`products` is each order's. `spare` is each product's initial stock, less its demand and its target."""
        self._problem, (self._start, end) = problem, horizon_of(problem)
        self.goal = goal_of(problem)
        self.hours = SECONDS[problem.capacity_unit] / SECONDS["hours"]
        """In one unit of time."""
        self.end = np.inf if end is None else self._offset(end, is_limit=False)
        orders = problem.orders
        self.order_due = np.array([self._limit(order.due) for order in orders], dtype=float)
        self.order_latest = np.array([self._limit(order.latest) for order in orders], dtype=float)
        self.order_late_cost = np.array([order.late_cost_per_hour for order in orders], dtype=float)
        revenues = [order.revenue if self.goal == "cost" else None for order in orders]
        self.order_revenue = np.array([np.inf if each is None else each for each in revenues], dtype=float)

        left = self._left_after_stock(products, spare)
        short = np.flatnonzero(-spare > slack(spare))
        self.order: Ints = np.append(np.flatnonzero(left), np.full(len(short), NONE))
        """NONE for a product's demand and target."""
        self.product: Ints = np.append(products[left > 0], short)
        self.quantity: Floats = np.append(left[left > 0], -spare[short])
        releases = [0.0 if order.release is None else self._offset(order.release, is_limit=False) for order in orders]
        self.release: Floats = np.append(releases, 0.0)[self.order].clip(0)
        self.due, self.latest, self.revenue = (
            np.append(values, np.inf)[self.order] for values in (self.order_due, self.order_latest, self.order_revenue)
        )
        self.late_cost: Floats = np.append(self.order_late_cost, 0.0)[self.order]
        """For each hour."""

        covered = left == 0
        hours_late = (-self.order_due).clip(0) * self.hours
        is_better_lost = (self.order_latest < 0) | (self.order_late_cost * hours_late > self.order_revenue)
        self.from_stock = covered & ~(is_better_lost & np.isfinite(self.order_revenue))
        """By order: whether it is finished at the start. Another that stock covers is too late, and is rejected."""
        self.settled_hours = float(hours_late[self.from_stock].sum())
        self.settled_cost = float(
            np.where(self.from_stock, self.order_late_cost * hours_late, self.order_revenue)[covered].sum()
        )
        """Of the orders that have no job."""

    def __len__(self) -> int:
        return len(self.order)

    def _left_after_stock(self, products: Ints, spare: Floats) -> Floats:
        stock, left = spare.clip(0), np.zeros(len(products))
        for order in np.argsort(self.order_due, kind="stable"):
            quantity, product = self._problem.orders[order].quantity, products[order]
            taken = min(quantity, stock[product])
            stock[product] -= taken
            left[order] = quantity - taken if quantity - taken > slack(quantity + abs(spare[product])) else 0.0
        return left

    def _limit(self, moment: Moment | None) -> float:
        """A period's name stands for its end."""
        if isinstance(moment, str):
            spans = zip(self._problem.periods, spans_of(self._problem), strict=False)
            end = next((end for period, (_, end) in spans if period.name == moment), None)
            return np.inf if end is None else self._offset(end, is_limit=False)
        return np.inf if moment is None else self._offset(moment, is_limit=True)

    def _offset(self, moment: date | float, *, is_limit: bool) -> float:
        if not isinstance(moment, date):
            return float(moment)
        assert self._start is not None
        seconds = ((as_end if is_limit else as_moment)(moment) - self._start).total_seconds()
        return seconds / SECONDS[self._problem.capacity_unit]
