"""A plan under local search, which can price a change quickly.

Every score here is a complex number: the cost is its real part, and how far rules are broken is its
imaginary part. One addition so carries both, and the search is free to weigh the two as it goes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import getitem, mul
from typing import Any, NamedTuple

import numpy as np

from lineplan.data.numeric import NONE, slack
from lineplan.evaluation.figures import Decisions
from lineplan.methods.lots.lot_data import LotData

LEEWAY = 5e-7
"""Half of what the evaluator lets a limit be passed by."""

States = tuple[int, ...]
"""The product that each setup group is set up for."""


class Course(NamedTuple):
    """What is decided for one product. `ordered` is what its flexible orders take in each period."""

    lots: list[int]
    ordered: list[float]
    to_order: bool


@dataclass
class Change:
    courses: dict[int, Course] = field(default_factory=dict)
    sequences: dict[int, list[int]] = field(default_factory=dict)
    shipments: dict[int, int] = field(default_factory=dict)


def as_rows(matrix: Any) -> list[list[Any]]:
    """Lists in which equal values are one object, since a large matrix by family has few of them."""
    values, places = np.unique(matrix, return_inverse=True)
    return values.astype(object)[places.reshape(matrix.shape)].tolist()


class Draft:
    def __init__(self, data: LotData, time_price: float) -> None:
        """`time_price` is what a unit of setup time counts for beside the costs."""
        self.data, self._last = data, data.periods - 1
        self._skips = [group.skips.tolist() if group.skips[:-1].any() else None for group in data.setup_groups]
        self._setups = [
            as_rows(np.where(np.isinf(c.cost), 2j, c.cost + time_price * c.time)) for c in data.setup_groups
        ]
        self._budgets = [
            (
                [*budget.batch_time.tolist(), 0.0],
                budget.capacity.tolist(),
                budget.per_run,
                [(group, as_rows(times)) for group, times in budget.setup_times.items()],
                1 / (budget.batch_time.mean() + sum(times.mean() for times in budget.setup_times.values()) or 1.0),
            )
            for budget in data.budgets
        ]
        self._overtime = list(zip(data.overtime_limit.tolist(), data.overtime_cost.tolist(), strict=True))
        noise = slack(data.initial_stock + data.target + data.most_batches * data.output)
        figures = (data.output, data.least_lot * data.output - noise, data.target, data.maximum_stock + noise, noise)
        costs = (data.batch_cost, data.holding_cost, np.where(data.soft, data.below_target_cost, -1), data.waiting_cost)
        self._products = np.column_stack([*figures, *costs]).tolist()
        self._owed = data.owed.tolist()
        self._recipes = [[(k, use) for k, use in enumerate(row) if use] for row in data.batch_materials.tolist()]
        self._material_units = (1 / data.batch_materials.max(axis=0)).tolist()
        orders = data.orders
        self._order_costs = np.column_stack([orders.cost, orders.revenue]).tolist()

        self.courses = [Course([0] * data.periods, [0.0] * data.periods, bool(each)) for each in data.to_order]
        self.sequences: list[list[int]] = [[] for _ in range(data.periods)]
        self.shipments: list[int] = orders.due.tolist()
        for order in np.flatnonzero(orders.flexible):
            self.courses[orders.product[order]].ordered[orders.due[order]] += float(orders.quantity[order])
        self._spare = (data.supply + LEEWAY * data.batch_materials.max(axis=0)[:, None]).tolist()
        self._entries = [
            tuple(NONE if group.skips[data.initial] else data.initial for group in data.setup_groups)
        ] * data.periods
        self.product_scores = [self._product_score(p, course) for p, course in enumerate(self.courses)]
        self._setup_scores = [self._setup_score(t, [], self._entries[t])[0] for t in range(data.periods)]
        self.time_scores = [self._time_score(t, [], self._entries[t], {}) for t in range(data.periods)]
        self._material_scores = [0j] * len(self._spare)
        self.score = self.recount()

    def recount(self) -> complex:
        """The score, free of the rounding that adding up changes leaves."""
        orders = sum(map(getitem, self._order_costs, self.shipments))
        return sum([*self.product_scores, *self._setup_scores, *self.time_scores, *self._material_scores], orders + 0j)

    def decisions(self) -> Decisions:
        runs = [(t, p, self.courses[p].lots[t]) for t, sequence in enumerate(self.sequences) for p in sequence]
        return Decisions(runs, self.shipments.copy(), [p for p, course in enumerate(self.courses) if course.to_order])

    def change_to(self, decisions: Decisions) -> Change:
        data, orders = self.data, self.data.orders
        shipments = orders.due if decisions.shipments is None else np.array(decisions.shipments, dtype=np.intp)
        ordered = orders.shipped(np.where(orders.flexible, shipments, NONE)).tolist()
        change = Change(
            {
                p: Course([0] * data.periods, ordered[p], bool(data.to_order[p]) or p in decisions.to_order)
                for p in range(data.size)
            },
            {period: [] for period in range(data.periods)},
            dict(enumerate(shipments.tolist())),
        )
        for period, product, batches in decisions.runs:
            change.sequences[period].append(product)
            change.courses[product].lots[period] = batches
        return change

    def attempt(self, change: Change, weight: float, allowance: float) -> bool:
        """Make the change unless it adds more than the allowance. The cheap parts are priced first."""
        courses, sequences = change.courses, change.sequences
        delta = 0j
        products = {p: self._product_score(p, course) for p, course in courses.items()}
        for p, score in products.items():
            delta += score - self.product_scores[p]
        for order, period in change.shipments.items():
            delta += self._order_costs[order][period] - self._order_costs[order][self.shipments[order]]

        setups: dict[int, complex] = {}
        entries: dict[int, States] = {}
        for t in sorted(sequences):
            while t not in setups:  # a new last product changes how the next period starts
                score, leaving = self._setup_score(
                    t, sequences.get(t, self.sequences[t]), entries.get(t, self._entries[t])
                )
                setups[t] = score
                delta += score - self._setup_scores[t]
                if t < self._last and leaving != self._entries[t + 1]:
                    t += 1
                    entries[t] = leaving

        spare = self._materials_after(courses) if self._spare else {}
        materials = {
            k: -1j * self._material_units[k] * sum(left for left in row if left < 0) for k, row in spare.items()
        }
        for k, score in materials.items():
            delta += score - self._material_scores[k]

        touched = set(setups)
        for p, course in courses.items():
            touched.update(
                t for t, (new, old) in enumerate(zip(course.lots, self.courses[p].lots, strict=True)) if new != old
            )
        for t in touched:
            delta -= self.time_scores[t]
        times = {}
        for t in touched:
            if delta.real + weight * delta.imag > allowance:
                return False
            times[t] = self._time_score(
                t, sequences.get(t, self.sequences[t]), entries.get(t, self._entries[t]), courses
            )
            delta += times[t]
        if delta.real + weight * delta.imag > allowance:
            return False

        kept: tuple[tuple[Any, dict[int, Any]], ...] = (
            (self.courses, courses),
            (self.sequences, sequences),
            (self.shipments, change.shipments),
            (self.product_scores, products),
            (self._setup_scores, setups),
            (self._entries, entries),
            (self._spare, spare),
            (self._material_scores, materials),
            (self.time_scores, times),
        )
        for state, new in kept:
            for index, value in new.items():
                state[index] = value
        self.score += delta
        return True

    def _product_score(self, product: int, course: Course) -> complex:
        output, lot, target, maximum, noise, batch_cost, holding, below, waiting = self._products[product]
        lots, ordered, to_order = course
        cost = 0.0
        if to_order:
            target, maximum, cost = 0.0, min(maximum, lot), waiting
        floor = (0.0 if below >= 0 else target) - noise
        made = held = breach = stock = 0.0
        for batches, taken, owed in zip(lots, ordered, self._owed[product], strict=True):
            made += batches * output - taken
            stock = made - owed
            held += stock
            if stock < target:
                cost += max(below, 0) * (target - stock)
                if stock < floor:
                    breach += 2 + (floor - stock) / output
            if batches and stock > maximum:
                breach += 2 + (stock - maximum) / output
        total = sum(lots)
        if total and stock > target + lot:
            breach += 2 + (stock - target - lot) / output
        return complex(cost + holding * held + batch_cost * total, breach)

    def _befores(self, group: int, state: int, steps: Sequence[int]) -> list[int]:
        """What a setup group is set up for before each step, and after the last."""
        skips = self._skips[group]
        if skips is None:
            return [state, *steps]
        return [state, *[state := state if skips[product] else product for product in steps]]

    def _steps(self, period: int, sequence: list[int]) -> list[int]:
        return [*sequence, self.data.final] if period == self._last and self.data.final != NONE else sequence

    def _setup_score(self, period: int, sequence: list[int], entry: States) -> tuple[complex, States]:
        steps, score, leaving = self._steps(period, sequence), 0j, []
        for group, state in enumerate(entry):
            befores = self._befores(group, state, steps)
            score = sum(map(getitem, map(self._setups[group].__getitem__, befores), steps), score)
            leaving.append(befores[-1])
        return score, tuple(leaving)

    def _time_score(self, period: int, sequence: list[int], entry: States, changed: dict[int, Course]) -> complex:
        if not self._budgets:
            return 0j
        courses, steps = self.courses, self._steps(period, sequence)
        lots = [(changed[p] if p in changed else courses[p]).lots[period] for p in sequence]
        befores = [self._befores(group, state, steps) for group, state in enumerate(entry)]
        limit, price = self._overtime[period]
        overtime = breach = 0.0
        for batch_time, capacity, per_run, setup_times, unit in self._budgets:
            work = map(mul, map(batch_time.__getitem__, sequence), lots)
            by_group = [map(getitem, map(rows.__getitem__, befores[group]), steps) for group, rows in setup_times]
            setups = by_group[0] if len(by_group) == 1 else map(max, *by_group) if by_group else [0.0] * len(steps)
            if per_run:
                overs = [
                    setup + running - capacity[period] for setup, running in zip(setups, [*work, 0.0], strict=False)
                ]
                breach += sum(0.2 + unit * over for over in overs if over > LEEWAY)
            elif (over := sum(work) + sum(setups) - capacity[period]) > 0:
                overtime = max(overtime, over)
                if over > limit + LEEWAY:
                    breach += 0.2 + unit * (over - limit)
        return complex(price * min(overtime, limit), breach)

    def _materials_after(self, courses: dict[int, Course]) -> dict[int, list[float]]:
        spare: dict[int, list[float]] = {}
        for product, course in courses.items():
            for material, use in self._recipes[product]:
                more, row = 0, []
                for new, old, left in zip(
                    course.lots, self.courses[product].lots, spare.get(material, self._spare[material]), strict=True
                ):
                    more += new - old
                    row.append(left - use * more)
                spare[material] = row
        return spare
