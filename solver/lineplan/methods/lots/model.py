"""The whole lot-sizing programme: stocks and setups, joined by time and materials."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from lineplan.data.numeric import Floats
from lineplan.engines.programme import Programme, Term
from lineplan.evaluation.figures import Decisions
from lineplan.methods.lots.line import Clock, Crew, Line
from lineplan.methods.lots.network import Network
from lineplan.methods.lots.outline import Charges, Outline
from lineplan.methods.lots.stocks import Stocks

MOST_ARCS = 40_000
"""Past this size, not even the relaxation of the exact programme is solved in useful time."""


def arc_count(line: Line) -> int:
    """About how many columns the sequences take."""
    runners = line.most_batches > 0
    count = int(runners.sum())
    hidden = sum((skipping := int(crew.skips[:-1][runners].sum())) * (count - skipping) for crew in line.crews)
    return (2 * line.periods - 1) * count * (count + hidden)


class Model:
    """With `exact` off, sequences are left out, and the programme only gives a bound.

    An `elastic` programme may pass capacities and supplies, by columns that cost nothing until they are priced.
    """

    def __init__(
        self,
        line: Line,
        given: Mapping[int, Sequence[int]] | None = None,
        *,
        exact: bool = True,
        elastic: bool = False,
        lenient: bool = False,
    ) -> None:
        self.line = line
        self.programme = programme = Programme()
        self.stocks = Stocks(programme, line, given or {}, elastic=elastic)
        runs = self.stocks.runs
        self.network = Network(programme, line, runs, given or {}, lenient=lenient) if exact else None
        self.outlines = [self.network.outline] if self.network else []
        for crew in () if exact else line.crews:
            self.outlines.append(Outline(programme, line, runs, crew.skips))
            self.outlines[-1].stand_alone(programme, line, runs, crew.skips)

        self.overtime = programme.columns(line.overtime_cost, line.overtime_limit)
        self.extra_time = programme.columns(np.zeros((len(line.clocks), line.periods)), np.inf if elastic else 0)
        self.extra_supply = programme.columns(np.zeros(line.supply.shape), np.inf if elastic else 0)
        for index, clock in enumerate(line.clocks):
            self._keep_capacity(index, clock)
        self._keep_supply()
        setup_cost = self.over_setups(lambda crew: crew.cost)
        programme.cost = (programme.cost + np.where(np.isfinite(setup_cost), setup_cost, 0)).tolist()

    def over_setups(self, matrix: Callable[[Crew], Floats]) -> Floats:
        """An objective that sums some measure of the changeovers."""
        total = np.zeros(len(self.programme.cost))
        for index, crew in enumerate(self.line.crews):
            charges = self._charges(index, matrix(crew))
            total[charges.column] += charges.weight
        return total

    def decisions(self, values: Floats) -> Decisions:
        assert self.network is not None
        stocks = self.stocks
        runs = [(t, p, round(values[stocks.lots[p, t]])) for t, p in self.network.sequence(values)]
        return Decisions(runs, stocks.shipments(values), np.flatnonzero(values[stocks.to_order] > 0.5).tolist())

    def _charges(self, crew: int, matrix: Floats) -> Charges:
        return self.network.charges(crew, matrix) if self.network else self.outlines[crew].charges(matrix)

    def _keep_capacity(self, index: int, clock: Clock) -> None:
        """Rules 7 and 13."""
        programme, lots = self.programme, self.stocks.lots
        by_crew = [self._charges(crew, times) for crew, times in clock.setup_times.items()]
        for period in np.flatnonzero(np.isfinite(clock.capacity)):
            own = [Charges(*(part[(each.period == period) & (each.weight > 0)] for part in each)) for each in by_crew]
            extra = (self.extra_time[index, period], -1)
            if not clock.per_run:
                work = (lots[:, period], clock.batch_time)
                terms = [work, *self._longest(own), (self.overtime[period], -1), extra]
                programme.row(terms, upper=clock.capacity[period])
                continue
            for step in range(-1, self.line.size):
                terms = [(each.column[each.step == step], each.weight[each.step == step]) for each in own]
                terms += [(lots[step, period], clock.batch_time[step])] if step >= 0 else []
                programme.row([*terms, extra], upper=clock.capacity[period])

    def _longest(self, by_crew: list[Charges]) -> list[Term]:
        """A period's changeovers, each as long as its slowest crew's. An outline can only say so of their sum."""
        if len(by_crew) < 2:
            return [(each.column, each.weight) for each in by_crew]
        steps = [each.step * bool(self.network) for each in by_crew]
        lengths = []
        for step in np.unique(np.concatenate(steps)):
            lengths.append(length := self.programme.column())
            for each, own in zip(by_crew, steps, strict=True):
                self.programme.row([(each.column[own == step], each.weight[own == step]), (length, -1)], upper=0)
        return [(lengths, 1)]

    def _keep_supply(self) -> None:
        """Rule 17. Each material is counted in the most that one batch takes of it."""
        line = self.line
        left = line.supply - line.batch_materials.T @ line.least_made
        for (material, period), room in np.ndenumerate(left):
            batch = line.batch_materials[:, material].max()
            use = (self.stocks.ahead[:, period], line.batch_materials[:, material] / batch)
            self.programme.row([use, (self.extra_supply[material, period], -1)], upper=room / batch + 1e-9)
