"""Which jobs the rows of a planner's sequence stand for, on the clock."""

from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from typing import NamedTuple

from lineplan.data.numeric import NONE, Ints
from lineplan.data.problem import PlannedRun, Problem, by_label, work_centres_of


class Row(NamedTuple):
    """A planned run by index. `batches` are those of all its jobs together."""

    centre: int
    product: int
    jobs: list[int]
    batches: int | None = None
    fixed: bool = False
    position: int = NONE
    """In the planner's sequence."""


def lines_by_name(problem: Problem) -> dict[tuple[str, str], list[int]]:
    """The orders that a product and an order's name or label may mean."""
    lines = defaultdict(list)
    for index, (label, order) in enumerate(by_label(problem.orders).items()):
        for name in {label, order.name}:
            lines[order.product, name].append(index)
    return dict(lines)


def order_names(problem: Problem) -> list[str]:
    """What a row calls each order: its name or, if another line has the same name and product, its label."""
    counts = Counter((order.product, order.name) for order in problem.orders)
    return [
        label if counts[order.product, order.name] > 1 else order.name
        for label, order in by_label(problem.orders).items()
    ]


def rows_of(
    problem: Problem, runs: Sequence[PlannedRun], jobs: Sequence[int], order: Ints, product: Ints, optional: set[int]
) -> list[Row]:
    """The fixed rows come first, and a row with an unknown product or work centre is left out. `jobs` go by due time.

    A row that names no order takes its product's next job, and the last such row takes the rest. Where any row names
    an order or gives batches, it takes only what must be made: an optional order that no row names is rejected.
    """
    products = {each.name: index for index, each in enumerate(problem.products)}
    centres = {None: 0} | {name: index for index, name in enumerate(work_centres_of(problem))}
    rows = [
        Row(centres[run.work_centre], products[run.product], [], run.batches, run.fixed, position)
        for position, run in enumerate(runs)
        if run.product in products and run.work_centre in centres
    ]
    rows.sort(key=lambda row: (not row.fixed, row.centre * row.fixed))

    lines, rank = lines_by_name(problem), {job: place for place, job in enumerate(jobs)}
    free = {int(order[job]): job for job in jobs if order[job] != NONE}
    named = [(row, lines.get((run.product, run.order), [])) for row in rows if (run := runs[row.position]).order]
    for row, meant in sorted(named, key=lambda each: len(each[1])):
        if left := [line for line in meant if line in free]:
            row.jobs.append(free.pop(min(left, key=lambda line: rank[free[line]])))

    is_explicit = any(run.order or run.batches is not None for run in runs)
    waiting: dict[int, deque[int]] = defaultdict(deque)
    for job in jobs:
        if (order[job] == NONE or order[job] in free) and not (is_explicit and job in optional):
            waiting[int(product[job])].append(job)
    unnamed = [row for row in rows if not runs[row.position].order]
    to_come = Counter(row.product for row in unnamed)
    for row in unnamed:
        to_come[row.product] -= 1
        while waiting[row.product] and not (row.jobs and to_come[row.product]):
            row.jobs.append(waiting[row.product].popleft())
    return rows
