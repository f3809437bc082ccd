"""Works out what a set of decisions leads to. It never sees a solver."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from lineplan.data.numeric import NONE, Floats
from lineplan.plant.arrays import Plant


@dataclass(frozen=True)
class Decisions:
    """All that a solver chooses."""

    runs: Sequence[tuple[int, int, int]]
    """Period, product and batches, in production order."""
    shipments: Sequence[int] | None = None
    """The period of each order, or NONE if it is rejected. By default, each ships when it is due."""
    to_order: Collection[int] = ()
    """Of the products whose policy is open, those that are made to order."""


class Figures:
    """The consequences of some decisions.

    A step is a changeover and the run that follows it. The final changeover is a last step with no batches.
    Two-dimensional arrays are `[step, machine]`, `[period, machine]`, `[product, period]` or `[material, period]`.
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
        self.period_costs = self._period_costs()
        self.costs = {kind: float(amounts.sum()) for kind, amounts in self.period_costs.items()}
        self.total_cost = sum(self.costs.values())
        self.total_setup_time = float(self.setup_time.sum())

    def by_period(self, values: Floats) -> Floats:
        totals = np.zeros((len(self.plant.periods), *values.shape[1:]))
        np.add.at(totals, self.period, values)
        return totals

    def sequences(self) -> dict[int, list[int]]:
        """The products that run in each period, in order."""
        sequences: dict[int, list[int]] = {period: [] for period in range(len(self.plant.periods))}
        for period, product, _ in self.decisions.runs:
            sequences[period].append(product)
        return sequences

    def _work_out_steps(self) -> None:
        plant, batches = self.plant, self.batches[:, None]
        self.input = plant.batch_input[self.product] * batches
        self.output = plant.batch_output[self.product] * self.batches
        self.processing_time = plant.batch_time[self.product] * batches
        self.processing_cost = plant.batch_cost[self.product] * batches

        # A machine stays set up for the last product that did not skip it (rule 18).
        history = np.append(plant.initial, self.product)
        last = np.where(plant.skips[history], 0, np.arange(len(history))[:, None])
        self.set_up_for = history[np.maximum.accumulate(last)[:-1]]
        time, cost = np.zeros_like(self.input), np.zeros_like(self.input)
        for machine, before in enumerate(self.set_up_for.T):
            time[:, machine] = plant.setup_time.at(machine, before, self.product)
            cost[:, machine] = plant.setup_cost.at(machine, before, self.product)
        self.forbidden = np.isinf(time) | np.isinf(cost)
        self.setup_time = np.where(np.isinf(time), 0.0, time)
        self.setup_cost = np.where(np.isinf(cost), 0.0, cost)

    def _work_out_timetable(self) -> None:
        """Machines work at the same time, so the slowest one sets each duration (rule 9)."""
        plant = self.plant
        self.changeover_length = self.setup_time.max(axis=1)
        self.run_length = self.processing_time.max(axis=1)
        lengths = self.changeover_length + self.run_length
        self.span = self.by_period(lengths)
        self.start = np.zeros_like(lengths)
        for period in set(self.period.tolist()):
            self.start[self.period == period] = np.append(0, np.cumsum(lengths[self.period == period]))[:-1]
        self.end = self.start + lengths

        busy = self.setup_time + self.processing_time
        self.used = self.by_period(busy * (not plant.per_run))
        """What counts against each machine's capacity."""
        over = np.maximum(self.span - plant.working_time, (self.used - plant.capacity).max(axis=1))
        self.overtime = np.clip(over, 0, plant.overtime_limit)
        if plant.per_run:
            np.maximum.at(self.used, self.period, busy)
        self.capacity = plant.capacity + self.overtime[:, None] * (not plant.per_run)

    def _work_out_stock(self) -> None:
        plant, shipments = self.plant, self.decisions.shipments
        self.shipments = plant.orders.due if shipments is None else np.array(shipments, dtype=np.intp)
        self.to_order = plant.to_order | (
            plant.choosable & np.isin(range(len(plant.products)), list(self.decisions.to_order))
        )
        self.target = np.where(self.to_order, 0.0, plant.target)
        self.lots = np.zeros(plant.demand.shape, dtype=np.intp)
        np.add.at(self.lots, (self.product, self.period), self.batches)
        self.made = self.lots * plant.batch_output[:, None]
        self.ordered = plant.orders.shipped(self.shipments)
        self.stock = plant.initial_stock[:, None] + np.cumsum(self.made - plant.demand - self.ordered, axis=1)
        self.materials_used = plant.batch_materials.T @ self.lots

    def _period_costs(self) -> dict[str, Floats]:
        """Each kind of cost that the problem has. An order's counts when it ships or, if rejected, when it is due."""
        plant, orders, soft = self.plant, self.plant.orders, self.plant.soft
        ships, due = (periods[:, None] == np.arange(len(plant.periods)) for periods in (self.shipments, orders.due))
        rejected = orders.optional & (self.shipments == NONE)
        kinds = {
            "processing": (True, self.by_period(self.processing_cost.sum(axis=1))),
            "setup": (True, self.by_period(self.setup_cost.sum(axis=1))),
            "materials": (plant.materials, plant.material_cost @ self.materials_used),
            "holding": (plant.holding_cost.any(), plant.holding_cost @ self.stock.clip(0)),
            "below_target": (
                soft.any(),
                plant.below_target_cost[soft] @ (self.target[:, None] - self.stock)[soft].clip(0),
            ),
            "waiting": (plant.waiting_cost.any(), plant.waiting_cost[self.to_order] @ plant.demand[self.to_order]),
            "overtime": (plant.overtime_limit.any(), plant.overtime_cost * self.overtime),
            "early": (orders.early.any(), (orders.early * ships).sum(axis=0)),
            "late": (orders.late.any(), (orders.late * ships).sum(axis=0)),
            "rejected": (orders.optional.any(), orders.revenue[rejected] @ due[rejected]),
        }
        return {kind: amounts for kind, (present, amounts) in kinds.items() if present}
