"""Works out what a set of decisions leads to, and checks it against every rule. It never sees a solver."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lineplan.faults import Fault, error
from lineplan.numeric import NONE, Floats, fits, slack
from lineplan.plant import Plant
from lineplan.text import UNITS, Text


@dataclass(frozen=True)
class Decisions:
    """All that a solver chooses. `runs` holds (period, product, batches) in production order."""

    runs: Sequence[tuple[int, int, int]]


class Outcome:
    """The consequences of some decisions.

    A step is a changeover and the run that follows it. The final changeover is a last step with no batches.
    Two-dimensional arrays are `[step, machine]`, `[period, machine]` or `[product, period]`.
    """

    def __init__(self, plant: Plant, decisions: Decisions) -> None:
        self.plant = plant
        self.decisions = decisions
        steps = list(decisions.runs)
        self.run_count = len(steps)
        if plant.final != NONE:
            steps.append((len(plant.periods) - 1, plant.final, 0))
        self.period, self.product, self.batches = np.array(steps, dtype=np.intp).reshape(-1, 3).T
        self.previous = np.append(plant.initial, self.product)[:-1]

        self._work_out_steps()
        self._work_out_timetable()
        self._work_out_stock()
        self.costs = {"processing": float(self.processing_cost.sum()), "setup": float(self.setup_cost.sum())}
        self.total_cost = sum(self.costs.values())
        self.total_setup_time = float(self.setup_time.sum())
        self.broken = [
            *self._each_product_runs_once(),
            *self._stock_is_met(),
            *self._no_needless_production(),
            *self._changeovers_are_allowed(),
            *self._capacity_holds(),
        ]

    def _work_out_steps(self) -> None:
        plant, batches = self.plant, self.batches[:, None]
        self.input = plant.batch_input[self.product] * batches
        self.output = plant.batch_output[self.product] * self.batches
        self.processing_time = plant.batch_time[self.product] * batches
        self.processing_cost = plant.batch_cost[self.product] * batches
        time, cost = np.zeros_like(self.input), np.zeros_like(self.input)
        for machine in range(len(plant.machines)):
            time[:, machine] = plant.setup_time.at(machine, self.previous, self.product)
            cost[:, machine] = plant.setup_cost.at(machine, self.previous, self.product)
        self.forbidden = np.isinf(time) | np.isinf(cost)
        self.setup_time = np.where(np.isinf(time), 0.0, time)
        self.setup_cost = np.where(np.isinf(cost), 0.0, cost)

    def _work_out_timetable(self) -> None:
        """Machines work at the same time, so the slowest one sets each duration (rule 9)."""
        self.changeover_length = self.setup_time.max(axis=1)
        self.run_length = self.processing_time.max(axis=1)
        lengths = self.changeover_length + self.run_length
        self.span = self.by_period(lengths)
        self.start = np.zeros_like(lengths)
        for period in np.unique(self.period):
            self.start[self.period == period] = np.append(0, np.cumsum(lengths[self.period == period]))[:-1]
        self.end = self.start + lengths

    def _work_out_stock(self) -> None:
        plant = self.plant
        self.made = np.zeros_like(plant.demand)
        np.add.at(self.made, (self.product, self.period), self.output)
        self.shipped = plant.demand
        self.stock = plant.initial_stock[:, None] + np.cumsum(self.made - self.shipped, axis=1)
        self._stock_slack = 2 * slack(plant.initial_stock + plant.target + self.shipped.sum(axis=1))

    def by_period(self, values: Floats) -> Floats:
        totals = np.zeros((len(self.plant.periods), *values.shape[1:]))
        np.add.at(totals, self.period, values)
        return totals

    def _each_product_runs_once(self) -> Iterator[Fault]:
        """Rule 5."""
        for (_, product), count in Counter(run[:2] for run in self.decisions.runs).items():
            if count > 1:
                name = self.plant.products[product]
                yield error(Text("{product} runs more than once in a period.", product=name), "products", name)

    def _stock_is_met(self) -> Iterator[Fault]:
        """Rule 4, equations (333)-(335)."""
        short = self.plant.target[:, None] - self.stock
        for product, period in np.argwhere(short > self._stock_slack[:, None]):
            name = self.plant.products[product]
            text = Text("{product} ends {short} short of what is needed.", product=name, short=short[product, period])
            yield error(text, "products", name)

    def _no_needless_production(self) -> Iterator[Fault]:
        """Rule 5: a run has at least one batch, and could not do with one fewer."""
        plant = self.plant
        for _, product, batches in self.decisions.runs:
            surplus = self.stock[product, -1] - plant.target[product]
            if batches < 1 or surplus >= plant.batch_output[product] - slack(self.made[product].sum() - surplus) / 2:
                name = plant.products[product]
                yield error(Text("More of {product} is made than is needed.", product=name), "products", name)

    def _changeovers_are_allowed(self) -> Iterator[Fault]:
        """Rule 6."""
        for step in np.flatnonzero(self.forbidden.any(axis=1)):
            text = Text(
                "The changeover from {before} to {after} is forbidden on {machine}.",
                before=self.plant.products[self.previous[step]],
                after=self.plant.products[self.product[step]],
                machine=self.plant.machines[self.forbidden[step].argmax()],
            )
            yield error(text)

    def _capacity_holds(self) -> Iterator[Fault]:
        """Rule 7, equations (345)-(347)."""
        plant = self.plant
        busy = self.setup_time + self.processing_time
        needed = busy.max(axis=0, initial=0) if plant.per_run else self.by_period(busy).max(axis=0)
        for machine in np.flatnonzero(~fits(needed, plant.capacity)):
            text = Text(
                "{machine} needs {needed} {unit} and has {capacity}.",
                machine=plant.machines[machine],
                needed=needed[machine],
                unit=UNITS[plant.problem.capacity_unit],
                capacity=plant.capacity[machine],
            )
            yield error(text, "machines", plant.machines[machine], "capacity")
