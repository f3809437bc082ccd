"""The part of the programme that follows stock: lots, orders and policies (rules 10-12, 14 and 15).

Stock is counted in batches above the least that any plan has made by then. Where no order can move, every
limit on it is rounded to whole batches.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from lineplan.data.numeric import NONE, Floats, Ints, slack
from lineplan.engines.programme import Programme, Term
from lineplan.evaluation.figures import Figures
from lineplan.methods.lots.lot_data import LotData

MOST_REMAINDERS = 20_000


class Stocks:
    """Columns are `[product, period]` or `[order, period]`. An order's last column is its rejection."""

    def __init__(
        self, programme: Programme, data: LotData, given: Mapping[int, Sequence[int]], *, elastic: bool
    ) -> None:
        self._programme, self._data = programme, data
        orders, shape = data.orders, data.least_made.shape
        self._orders_of = [np.flatnonzero(orders.flexible & (orders.product == p)) for p in range(data.size)]
        self.need = np.diff(data.least_made, prepend=0)
        holding = data.holding_cost * data.output
        self.offset = float(
            (holding[:, None] * data.least_made - data.holding_cost[:, None] * data.owed).sum()
            + data.batch_cost @ data.least_made[:, -1]
            + data.waiting_cost @ data.to_order
        )
        """The cost that the programme's objective leaves out."""

        largest = self._largest_lots(elastic)
        listed = np.zeros(shape, dtype=bool)
        possible = largest >= data.least_lot[:, None]
        for period, products in given.items():
            listed[list(products), period] = True
            possible[:, period] &= listed[:, period]
        self.runs = programme.columns(np.zeros(shape), possible, lower=listed, integer=True)
        self.lots = programme.columns(np.zeros(shape), largest * possible, integer=True)
        cost = holding[:, None] + data.batch_cost[:, None] * (np.arange(data.periods) == data.periods - 1)
        self.ahead = programme.columns(cost, data.most_batches[:, None] - data.least_made)
        self.to_order = programme.columns(data.waiting_cost * data.choosable, data.choosable, integer=True)
        freed = (data.holding_cost[orders.product] * orders.quantity)[:, None] * np.arange(data.periods, 0, -1)
        cost = np.column_stack([orders.cost - freed, orders.revenue])
        open_to = np.isfinite(cost) & orders.flexible[:, None]
        self.ships = programme.columns(np.where(open_to, cost, 0), open_to, integer=True)
        self.short = programme.columns(
            np.where(data.soft, data.below_target_cost, 0)[:, None] * data.output[:, None] * np.ones(shape),
            (data.soft * data.target / data.output)[:, None],
        )
        self.overflow = programme.columns(np.zeros(shape), np.inf) if elastic else None
        """By how many batches the maximum stock is passed."""

        for order in np.flatnonzero(orders.flexible):
            programme.equal([(self.ships[order], 1)], 1)
        for product in range(data.size):
            self._balance(product, largest[product])
            self._floors(product)
            if data.most_batches[product]:
                self._ceilings(product)

    def above(self, product: int, period: int) -> list[Term]:
        """Batches made ahead, less what flexible orders have taken by then."""
        data, orders = self._data, self._orders_of[product]
        sizes = data.orders.quantity[orders] / data.output[product]
        return [(self.ahead[product, period], 1), (self.ships[orders, : period + 1], np.repeat(-sizes, period + 1))]

    def level(self, product: int, stock: float) -> Floats:
        """By period, the value of `above` at which the closing stock is this."""
        data = self._data
        return (data.owed[product] + stock) / data.output[product] - data.least_made[product]

    def shipments(self, values: Floats) -> list[int]:
        orders, chosen = self._data.orders, values[self.ships].argmax(axis=1)
        return np.where(orders.flexible, np.where(chosen == self._data.periods, NONE, chosen), orders.due).tolist()

    def columns_of(self, plan: Figures) -> tuple[Ints, Floats]:
        """The columns that hold a plan's lots, shipments and policies, and their values."""
        data = self._data
        ships = (plan.shipments[:, None] == np.append(np.arange(data.periods), NONE)) & data.orders.flexible[:, None]
        columns = (self.runs, self.lots, self.ships, self.to_order)
        values = (plan.lots > 0, plan.lots, ships, plan.to_order & data.choosable)
        return np.concatenate(columns, axis=None), np.concatenate(values, axis=None, dtype=float)

    def _largest_lots(self, elastic: bool) -> Ints:
        data = self._data
        largest = (data.most_batches[:, None] - data.least_made + self.need).astype(float)
        for product in np.flatnonzero(data.to_order).tolist():
            orders = self._orders_of[product]
            may_ship = data.orders.quantity[orders] @ np.isfinite(data.orders.cost[orders])
            most = (
                self.need[product]
                if not len(orders)
                else np.ceil((data.firm[product] + may_ship) / data.output[product])
            )
            largest[product] = np.minimum(largest[product], most + data.least_lot[product] - 1)
        for budget in () if elastic else data.budgets:
            room = budget.capacity + data.overtime_limit * (not budget.per_run) + 1e-6
            timed = budget.batch_time > 0
            largest[timed] = np.minimum(largest[timed], np.floor(room / budget.batch_time[timed, None]))
        return largest.astype(np.intp)

    def _balance(self, product: int, largest: Ints) -> None:
        programme, ahead = self._programme, self.ahead[product]
        for period, (lot, runs) in enumerate(zip(self.lots[product], self.runs[product], strict=True)):
            opening = [(ahead[period - 1], 1)] if period else []
            programme.equal([*opening, (lot, 1), (ahead[period], -1)], self.need[product, period])
            if programme.upper[runs]:
                programme.row([(lot, 1), (runs, -largest[period])], upper=0)
                programme.row([(lot, 1), (runs, -self._data.least_lot[product])], lower=0)

    def _at_least(self, product: int, stock: float) -> Floats:
        level = self.level(product, stock)
        return level if len(self._orders_of[product]) else np.ceil(level - self._noise(product, stock))

    def _noise(self, product: int, stock: float) -> Floats:
        return slack(self._data.owed[product] + stock) / self._data.output[product]

    def _under_a_lot_above(self, product: int, stock: float) -> Floats:
        """An engine knows no strict inequality, so the margin is kept under what any choice of orders leaves.

        With too many choices to list there is no margin: a bound stays true, and the evaluator refuses the surplus.
        """
        data, orders = self._data, self._orders_of[product]
        if not len(orders):
            return self._at_least(product, stock) + data.least_lot[product] - 1
        output, taken = data.output[product], np.zeros(1)
        ceiling = self.level(product, stock) + data.least_lot[product]
        for quantity in np.sort(data.orders.quantity[orders]):
            taken = np.append(taken, taken + quantity)
            taken = taken[np.unique((taken % output).round(10), return_index=True)[1]]
            if len(taken) > MOST_REMAINDERS:
                return ceiling
        needed = data.owed[product, :, None] + stock + taken
        parts = needed % output
        return ceiling - np.where(parts > slack(needed) / 2, parts / output, 1).min(axis=1, initial=1e-3) / 2

    def _floors(self, product: int) -> None:
        data, programme = self._data, self._programme
        target, choice = data.target[product], self.to_order[product]
        empty = self._at_least(product, 0)
        held = empty if data.soft[product] else self._at_least(product, target)
        for period in range(data.periods):
            above = self.above(product, period)
            if len(self._orders_of[product]) or data.choosable[product]:
                programme.row([*above, (choice, held[period] - empty[period])], lower=held[period])
            if data.soft[product]:
                terms = [*above, (self.short[product, period], 1), (choice, target / data.output[product])]
                programme.row(terms, lower=self.level(product, target)[period])

    def _ceilings(self, product: int) -> None:
        data, last = self._data, self._data.periods - 1
        runs, roomy = self.runs[product], data.most_batches[product] - data.least_made[product]
        to_order = self._under_a_lot_above(product, 0)
        at_the_end = self._under_a_lot_above(product, data.target[product])[last]
        for period in range(data.periods):
            self._if_it_runs(product, last, runs[period], at_the_end, to_order[last])
            if data.least_made[product, last] or min(at_the_end, to_order[last]) >= 0:
                break  # then that row holds whether it runs or not
        for period in range(data.periods) if data.to_order[product] or data.choosable[product] else ():
            to_stock = roomy[period] if data.choosable[product] else to_order[period]
            self._if_it_runs(product, period, runs[period], to_stock, to_order[period])
        if (maximum := data.maximum_stock[product]) < np.inf:
            full = self.level(product, maximum)
            if not len(self._orders_of[product]) and self.overflow is None:
                full = np.floor(full + self._noise(product, maximum))
            for period in range(data.periods):
                excused = [] if self.overflow is None else [(self.overflow[product, period], -1)]
                self._if_it_runs(product, period, runs[period], full[period], full[period], excused)

    def _if_it_runs(
        self, product: int, period: int, runs: int, to_stock: float, to_order: float, more: Sequence[Term] = ()
    ) -> None:
        """A ceiling under each policy. Stock only falls after a run, so only a large initial stock needs excusing."""
        excuse = 0.0 if self._data.least_made[product, period] else max(0.0, -to_stock, -to_order)
        terms = [*self.above(product, period), (self.to_order[product], to_stock - to_order), (runs, excuse), *more]
        self._programme.row(terms, upper=to_stock + excuse)
