"""Plants with several work centres: the public personal-care set, and generated ones."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.sequencing import as_setups, family_costs, values
from lineplan import Machine, Period, Problem, Product, WorkCentre
from lineplan.data.numeric import Floats

WEEK = 120.0


class RealPlant(NamedTuple):
    name: str
    problem: Problem
    published: float
    published_at_600s: float
    company: float


def personal_care(data: Path) -> Iterator[RealPlant]:
    for row in values(data / "personal-care"):
        problem = _personal_care((data / "personal-care" / row["file"]).read_text())
        yield RealPlant(Path(row["file"]).stem, problem, *(float(row[key]) for key in RealPlant._fields[2:]))


def _personal_care(text: str) -> Problem:
    """Each line is a work centre of one machine. Its minimum lots all last about the same time."""
    rows = [line.split() for line in text.splitlines() if line.strip()]
    count, weeks, _, lines = map(int, rows[0])
    made = [[f"P{int(number)}" for number in row] for row in rows[2 : 2 + lines]]
    figures = (float(word) for row in rows[2 + lines :] for word in row)

    def take(*shape: int) -> Floats:
        return np.array(list(islice(figures, int(np.prod(shape))))).reshape(shape)

    lots, hours, times = ([take(size or len(own)) for own in made] for size in (0, weeks, 0))
    stock, backlog, demand = take(count), take(count), take(count, weeks)
    setup_times = [take(len(own), len(own)) for own in made]
    holding, waiting, costs = take(count), take(count), [take(len(own)) for own in made]
    setup_costs = [take(len(own), len(own)) for own in made]

    periods = [f"W{week + 1}" for week in range(weeks)]
    products = [
        Product(
            f"P{p + 1}",
            demand=dict(zip(periods, demand[p].tolist(), strict=True)),
            initial_stock=stock[p] - backlog[p],
            holding_cost=holding[p],
            backlog_cost=waiting[p],
        )
        for p in range(count)
    ]
    machines = [
        Machine(
            f"M{line + 1}",
            work_centre=f"L{line + 1}",
            processing_rate=dict(zip(own, (1 / times[line]).tolist(), strict=True)),
            processing_cost=dict(zip(own, costs[line].tolist(), strict=True)),
            setup_time=as_setups(own, setup_times[line]),
            setup_cost=as_setups(own, setup_costs[line]),
        )
        for line, own in enumerate(made)
    ]
    centres = [
        WorkCentre(
            f"L{line + 1}",
            minimum_run_time=round(float(np.median(lots[line] * times[line])), 3),
            working_time=dict(zip(periods, hours[line].tolist(), strict=True)),
        )
        for line in range(lines)
    ]
    return Problem(
        products,
        machines,
        periods=[Period(name, storage_limit=float(rows[1][0])) for name in periods],
        work_centres=centres,
        setup_time_unit="hours",
        capacity_unit="hours",
    )


def whole_plant(count: int, centres: int, weeks: int, seed: int, *, backlog: bool = False) -> Problem:
    """Each product runs at two to four work centres of unlike speeds, which are 70% full before setups."""
    rng = np.random.default_rng(seed)
    names, periods = [f"P{p}" for p in range(count)], [f"W{t + 1}" for t in range(weeks)]
    means = rng.uniform(40, 200, count)
    demand = np.round(means[:, None] * rng.uniform(0.4, 1.8, (count, weeks)) * (rng.random((count, weeks)) < 0.85))
    products = [
        Product(
            name,
            demand=dict(zip(periods, demand[p].tolist(), strict=True)),
            initial_stock=round(means[p] * rng.uniform(1, 3)),
            target_stock=round(means[p] * 0.3),
            batch_size=10,
            holding_cost=round(rng.uniform(0.2, 0.8), 2),
            backlog_cost=8 if backlog else None,
        )
        for p, name in enumerate(names)
    ]
    homes = [{p % centres, *rng.choice(centres, rng.integers(1, 4)).tolist()} for p in range(count)]
    base, rate = family_costs(count, rng), demand.sum() / (0.7 * WEEK * weeks * centres)
    machines = []
    for centre in range(centres):
        own = [p for p in range(count) if centre in homes[p]]
        listed, washes = [names[p] for p in own], base[np.ix_(own, own)] * rng.uniform(0.8, 1.2, (len(own),) * 2)
        rates = rate * rng.uniform(0.8, 1.25) * rng.uniform(0.8, 1.25, len(own))
        machines.append(
            Machine(
                f"M{centre}",
                work_centre=f"L{centre}",
                processing_rate=dict(zip(listed, rates.round(2).tolist(), strict=True)),
                processing_cost=round(rng.uniform(0.4, 0.7), 2),
                setup_time=as_setups(listed, np.round(washes * 30 * centres / count, 1)),
                setup_cost=as_setups(listed, np.round(4 * washes)),
            )
        )
    return Problem(
        products,
        machines,
        periods=[Period(name, working_time=WEEK) for name in periods],
        work_centres=[WorkCentre(f"L{centre}", minimum_run_time=1) for centre in range(centres)],
        capacity_unit="hours",
    )
