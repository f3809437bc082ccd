"""The whole lot-sizing programme: stocks and setups, joined by time and materials."""

from collections.abc import Callable, Sequence

import numpy as np

from lineplan.data.numeric import Floats, Ints
from lineplan.engines.programme import Programme, Term
from lineplan.evaluation.figures import Decisions, Figures, Run, Sequences
from lineplan.methods.lots.lot_data import LotData, SetupGroup, TimeBudget
from lineplan.methods.lots.network import Network
from lineplan.methods.lots.outline import Charges, Outline
from lineplan.methods.lots.stocks import Stocks

MOST_ARCS = 40_000
"""Past this size, not even the relaxation of the exact programme is solved in useful time."""


def arc_count(data: LotData) -> int:
    """About how many columns the sequences take."""
    runners = data.most_batches > 0
    count = int(runners.sum())
    hidden = sum((skipping := int(group.skips[:-1][runners].sum())) * (count - skipping) for group in data.setup_groups)
    return (2 * data.periods - 1) * count * (count + hidden)


def _by_period(given: Sequences) -> dict[int, Sequence[int]]:
    return {period: sequence for (_, period), sequence in given.items()}


class Model:
    """With `exact` off, sequences are left out, and the programme only gives a bound.

    An `elastic` programme may pass capacities and supplies, by columns that cost nothing until they are priced.
    """

    def __init__(
        self,
        data: LotData,
        given: Sequences | None = None,
        *,
        exact: bool = True,
        elastic: bool = False,
        lenient: bool = False,
    ) -> None:
        self.data = data
        self.programme = programme = Programme()
        self.stocks = Stocks(programme, data, _by_period(given or {}), elastic=elastic)
        runs = self.stocks.runs
        self.network = Network(programme, data, runs, _by_period(given or {}), lenient=lenient) if exact else None
        self.outlines = [self.network.outline] if self.network else []
        for group in () if exact else data.setup_groups:
            self.outlines.append(Outline(programme, data, runs, group.skips))
            self.outlines[-1].stand_alone(programme, data, runs, group.skips)

        self.overtime = programme.columns(data.overtime_cost, data.overtime_limit)
        self.extra_time = programme.columns(np.zeros((len(data.budgets), data.periods)), np.inf if elastic else 0)
        self.extra_supply = programme.columns(np.zeros(data.supply.shape), np.inf if elastic else 0)
        for index, budget in enumerate(data.budgets):
            self._keep_capacity(index, budget)
        self._keep_supply()
        setup_cost = self.over_setups(lambda group: group.cost)
        programme.cost = (programme.cost + np.where(np.isfinite(setup_cost), setup_cost, 0)).tolist()

    def over_setups(self, matrix: Callable[[SetupGroup], Floats]) -> Floats:
        """An objective that sums some measure of the changeovers."""
        total = np.zeros(len(self.programme.cost))
        for index, group in enumerate(self.data.setup_groups):
            charges = self._charges(index, matrix(group))
            total[charges.column] += charges.weight
        return total

    def forbid_subtours(self) -> None:
        assert self.network is not None
        self.network.forbid_subtours()

    def decisions(self, values: Floats) -> Decisions:
        assert self.network is not None
        stocks = self.stocks
        runs = [Run(t, p, round(values[stocks.lots[p, t]])) for t, p in self.network.sequence(values)]
        return Decisions(runs, stocks.shipments(values), np.flatnonzero(values[stocks.to_order] > 0.5).tolist())

    def columns_of(self, plan: Figures) -> tuple[Ints, Floats]:
        """The columns that hold a plan's decisions, and their values."""
        columns, values = self.stocks.columns_of(plan)
        if self.network is None:
            return columns, values
        return np.append(columns, self.network.use), np.append(
            values, self.network.taken_by(_by_period(plan.sequences()))
        )

    def _charges(self, group: int, matrix: Floats) -> Charges:
        return self.network.charges(group, matrix) if self.network else self.outlines[group].charges(matrix)

    def _keep_capacity(self, index: int, budget: TimeBudget) -> None:
        """Rules 7 and 13."""
        programme, lots = self.programme, self.stocks.lots
        by_group = [self._charges(group, times) for group, times in budget.setup_times.items()]
        for period in np.flatnonzero(np.isfinite(budget.capacity)):
            own = [Charges(*(part[(each.period == period) & (each.weight > 0)] for part in each)) for each in by_group]
            extra = (self.extra_time[index, period], -1)
            if not budget.per_run:
                work = (lots[:, period], budget.batch_time)
                terms = [work, *self._longest(own), (self.overtime[period], -1), extra]
                programme.row(terms, upper=budget.capacity[period])
                continue
            for step in range(-1, self.data.size):
                terms = [(each.column[each.step == step], each.weight[each.step == step]) for each in own]
                terms += [(lots[step, period], budget.batch_time[step])] if step >= 0 else []
                programme.row([*terms, extra], upper=budget.capacity[period])

    def _longest(self, by_group: list[Charges]) -> list[Term]:
        """A period's changeovers, each as long as its slowest setup group's. An outline can only say so of their sum."""
        if len(by_group) < 2:
            return [(each.column, each.weight) for each in by_group]
        steps = [each.step * bool(self.network) for each in by_group]
        lengths = []
        for step in np.unique(np.concatenate(steps)):
            lengths.append(length := self.programme.column())
            for each, own in zip(by_group, steps, strict=True):
                self.programme.row([(each.column[own == step], each.weight[own == step]), (length, -1)], upper=0)
        return [(lengths, 1)]

    def _keep_supply(self) -> None:
        """Rule 17. Each material is counted in the most that one batch takes of it."""
        data = self.data
        left = data.supply - data.batch_materials.T @ data.least_made
        for (material, period), room in np.ndenumerate(left):
            batch = data.batch_materials[:, material].max()
            use = (self.stocks.ahead[:, period], data.batch_materials[:, material] / batch)
            self.programme.row([use, (self.extra_supply[material, period], -1)], upper=room / batch + 1e-9)
