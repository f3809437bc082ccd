"""Orders on the clock: three public sets, and generated order books."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from pathlib import Path

import numpy as np

from benchmarks.sequencing import as_setups, values
from lineplan import FORBIDDEN, Machine, Order, Problem, Product, Shift
from lineplan.data.numeric import Floats


@dataclass
class Instance:
    """Arrays go by job, after the machine where there are several. Times are hours."""

    name: str
    published: float
    times: Floats
    setups: Floats
    initial: Floats | None = None
    columns: dict[str, Floats] = field(default_factory=dict)
    """Fields of `Order`."""

    def problem(self) -> Problem:
        names = [f"J{job}" for job in range(self.times.shape[1])]
        start = {} if self.initial is None else {"Start": dict(zip(names, self.initial.tolist(), strict=True))}
        machines = [
            Machine(
                f"M{number}",
                work_centre=f"M{number}",
                processing_time=dict(zip(names, times.tolist(), strict=True)),
                setup_time={**as_setups(names, setups), **start},
            )
            for number, (times, setups) in enumerate(zip(self.times, self.setups, strict=True))
        ]
        orders = [
            Order(name, name, 1, **{"due": None, **{key: float(each[job]) for key, each in self.columns.items()}})  # type: ignore[arg-type]
            for job, name in enumerate(names)
        ]
        return Problem(
            [Product(name) for name in (*names, *start)],
            machines,
            orders=orders,
            initial_setup="Start" if start else None,
            plan_by="clock",
            goal="cost" if self.columns else "finish",
            processing_time_unit="hours",
            setup_time_unit="hours",
            capacity_unit="hours",
        )


def _files(folder: Path) -> Iterator[tuple[str, float, list[str]]]:
    for row in values(folder):
        yield Path(row["file"]).stem, float(row["published"]), (folder / row["file"]).read_text().splitlines()


def tardiness(data: Path) -> Iterator[Instance]:
    for name, optimum, lines in _files(data / "tardiness"):
        first, weights_at, dues_at, setups_at = map(
            lines.index, ("Process Times:", "Weights:", "Duedates:", "Setup Times:")
        )
        count = weights_at - first - 1
        times, weights, dues = (np.array(lines[at + 1 : at + 1 + count], float) for at in (first, weights_at, dues_at))
        setups = np.zeros((count + 1, count))
        for before, after, length in (map(int, line.split()) for line in lines[setups_at + 1 :][: count * count]):
            setups[before, after] = length
        columns = {"due": dues, "late_cost_per_hour": weights}
        yield Instance(name, optimum, times[None], setups[None, :-1], setups[-1], columns)


def makespan(data: Path) -> Iterator[Instance]:
    for name, published, lines in _files(data / "makespan"):
        count, machines = map(int, lines[0].split()[:2])
        times = np.array([line.split()[1::2] for line in lines[2 : 2 + count]], float).T
        rows = [line.split() for line in lines[3 + count :] if line.strip() and not line.startswith("M")]
        yield Instance(name, published, times, np.array(rows, float).reshape(machines, count, count))


def acceptance(data: Path) -> Iterator[Instance]:
    """`published` is a profit: all revenues, less Lineplan's cost."""
    for name, published, lines in _files(data / "acceptance"):
        rows = np.array([line.split(",") for line in lines if line.strip()], float)[:, 1:-1]
        columns = dict(
            zip(("release", "due", "latest", "revenue", "late_cost_per_hour"), rows[[0, 2, 3, 4, 5]], strict=True)
        )
        yield Instance(name, published, rows[None, 1], rows[None, 7:-1], rows[6], columns)


def order_book(count: int, centres: int, seed: int) -> Problem:
    """Four orders to a product, in families, on two shifts. The work centres are 75% full before changeovers."""
    rng, start = np.random.default_rng(seed), datetime(2027, 3, 1, 6)
    names, families = [f"P{p}" for p in range(count // 4)], [f"F{f}" for f in range(12)]
    products = [Product(name, family=families[p % 12], batch_size=100) for p, name in enumerate(names)]
    homes = [{p % centres, *rng.choice(centres, 3).tolist()} for p in range(len(names))]
    machines = []
    for centre in range(centres):
        washes = rng.integers(30, 120, (12, 12)) * (1 - np.eye(12)) + 10 * np.eye(12)
        rates = {name: rng.uniform(400, 600) if centre in homes[p] else FORBIDDEN for p, name in enumerate(names)}
        by_family = {
            before: dict(zip(families, row, strict=True)) for before, row in zip(families, washes.tolist(), strict=True)
        }
        setups = {"setup_time": by_family, "setup_cost": by_family}
        machines.append(Machine(f"M{centre}", work_centre=f"L{centre}", processing_rate=rates, **setups))  # type: ignore[arg-type]
    days = count * 4 / 0.75 / centres / 80 * 7
    orders = []
    for number, due in enumerate(rng.uniform(2, days + 2, count).tolist()):
        release = start + timedelta(days=int(due - 10)) if number % 3 == 0 and due > 10 else None
        product, quantity = names[rng.integers(len(names))], round(rng.uniform(500, 3500))
        orders.append(Order(f"O{number}", product, quantity, start + timedelta(days=int(due)), release=release))
    shifts = [Shift(range(5), time(6), time(14)), Shift(range(5), time(14), time(22))]
    return Problem(products, machines, orders=orders, shifts=shifts, start=start)
