"""Costs a planner's sequence on the clock."""

from collections import Counter

import numpy as np

from lineplan.data.faults import Fault, error, has_errors, warning
from lineplan.data.numeric import NONE
from lineplan.data.problem import PlannedRun, as_planned
from lineplan.data.text import Text
from lineplan.evaluation.clock import ClockOutcome, Schedule
from lineplan.evaluation.plan import Plan
from lineplan.plant.arrays import Plant


def costed_on_the_clock(plant: Plant) -> Plan:
    """A sequence that only misses a deadline or a capacity still has its figures."""
    rows = [as_planned(run) for run in plant.problem.current_sequence]
    centres = [centre.name for centre in plant.centres]
    sequences: list[list[int]] = [[] for _ in centres]
    faults = []
    for position, (row, jobs) in enumerate(zip(rows, _jobs_of(plant, rows), strict=True)):
        sequences[0 if row.work_centre is None else centres.index(row.work_centre)] += jobs
        if not jobs:
            faults.append(_nothing_to_make(plant, row, position))
    outcome = ClockOutcome(plant, Schedule(sequences))
    faults += outcome.broken
    is_whole = (
        not outcome.forbidden.any() and np.isin(np.flatnonzero(np.isinf(outcome.jobs.revenue)), outcome.job).all()
    )
    return Plan(
        "infeasible" if has_errors(faults) else "feasible", problems=faults, outcome=outcome if is_whole else None
    )


def _jobs_of(plant: Plant, rows: list[PlannedRun]) -> list[list[int]]:
    """A row that names no order takes its product's next job by due time, and the last such row takes the rest.

    Where other rows do name orders, it takes only what must be made: an order that no row names is rejected.
    """
    assert plant.jobs is not None
    jobs, names = plant.jobs, [*plant.orders.names, None]
    free: dict[str, list[int]] = {product: [] for product in plant.products}
    for job in np.argsort(jobs.due, kind="stable").tolist():
        free[plant.products[jobs.product[job]]].append(job)
    taken: list[list[int]] = []
    for row in rows:
        own = [job for job in free[row.product] if row.order is not None and names[jobs.order[job]] == row.order][:1]
        free[row.product] = [job for job in free[row.product] if job not in own]
        taken.append(own)
    if any(row.order is not None for row in rows):
        free = {product: [job for job in own if jobs.revenue[job] == np.inf] for product, own in free.items()}
    to_come = Counter(row.product for row in rows if row.order is None)
    for row, own in zip(rows, taken, strict=True):
        if row.order is None:
            to_come[row.product] -= 1
            count = 1 if to_come[row.product] else len(free[row.product])
            own += free[row.product][:count]
            del free[row.product][:count]
    return taken


def _nothing_to_make(plant: Plant, row: PlannedRun, position: int) -> Fault:
    assert plant.jobs is not None
    where = ("current_sequence", str(position))
    if row.order is None:
        return warning(Text("{product} has no need, so it does not run and is left out.", product=row.product), *where)
    lines = [
        i for i, order in enumerate(plant.problem.orders) if (order.name, order.product) == (row.order, row.product)
    ]
    if not lines:
        text = Text("There is no order {order} for {product}. Correct this row.", order=row.order, product=row.product)
        return error(text, *where)
    if np.isin(lines, plant.jobs.order[plant.jobs.order != NONE]).any():
        return error(Text("Order {order} is in an earlier row too. Keep one of them.", order=row.order), *where)
    return warning(Text("Stock covers order {order}, so it does not run and is left out.", order=row.order), *where)
