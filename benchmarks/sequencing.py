"""One-period instances: the public sets, shuffled, and generated plants."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from lineplan import Machine, Problem, Product, solve
from lineplan.data.numeric import Floats


@dataclass
class Instance:
    """A closed tour through `cost`, whose node 0 is the line's state before and after. Infinity forbids."""

    name: str
    cost: Floats
    optimum: float | None = None
    published: float | None = None

    def problem(self) -> Problem:
        names = [f"P{node}" for node in range(len(self.cost))]
        products = [Product(name, demand=float(node > 0)) for node, name in enumerate(names)]
        machine = Machine("Line", setup_cost=as_setups(names, self.cost))
        return Problem(products, [machine], initial_setup=names[0], final_setup=names[0])


def as_setups(names: list[str], matrix: Floats) -> dict[str, dict[str, float]]:
    rows = zip(names, matrix.tolist(), strict=True)
    return {a: {b: value for b, value in zip(names, row, strict=True) if a != b} for a, row in rows}


def values(folder: Path) -> list[dict[str, str]]:
    with (folder / "values.csv").open(newline="") as stream:
        return list(csv.DictReader(stream))


def public(data: Path, seed: int) -> list[Instance]:
    instances = []
    for row in values(data / "atsp"):
        tokens = (data / "atsp" / row["file"]).read_text().split("EDGE_WEIGHT_SECTION")[1].replace("EOF", "").split()
        size = round(len(tokens) ** 0.5)
        cost = _shuffled(np.array(tokens, dtype=float).reshape(size, size), seed)
        instances.append(Instance(Path(row["file"]).stem, cost, float(row["published"])))
    for row in values(data / "galvanising"):
        cost = _shuffled(np.loadtxt(data / "galvanising" / row["file"], delimiter=";"), seed)
        optimum = float(row["optimum"]) if row["optimum"] else None
        cost = np.pad(np.where(cost < 0, np.inf, cost), (1, 0))
        instances.append(Instance(Path(row["file"]).stem, cost, optimum, float(row["published"])))
    return instances


def _shuffled(cost: Floats, seed: int) -> Floats:
    order = np.random.default_rng(seed).permutation(len(cost))
    return cost[np.ix_(order, order)]


def family_costs(count: int, rng: np.random.Generator) -> Floats:
    """Families of about 6: dear between them, dearer from dark to light, and every pair has its own figure."""
    family = rng.integers(max(2, round(count / 6)), size=count)
    size = family.max() + 1
    shade = rng.random(size)
    between = rng.integers(40, 81, (size, size)) + np.round(60 * np.maximum(0, shade[:, None] - shade))
    np.fill_diagonal(between, 0)
    return (between[np.ix_(family, family)] + rng.integers(3, 16, (count, count))).astype(float)


def families(count: int, seed: int) -> Instance:
    return Instance(f"families-{count}-{seed}", np.pad(family_costs(count, np.random.default_rng(seed)), (1, 0)))


def many_machines(count: int, machines: int, seed: int, *, tight: bool = False) -> Problem:
    """Full matrices on each machine, with 5% of pairs forbidden.

    If `tight`, the first machine's capacity leaves it nine tenths of the setup time of the cheapest sequence.
    """
    rng = np.random.default_rng(seed)
    names = [f"P{product}" for product in range(count)]
    base = np.where(rng.random((count, count)) < 0.05, np.inf, family_costs(count, rng))

    def setups() -> dict[str, dict[str, float]]:
        return as_setups(names, np.round(base * rng.uniform(0.5, 1.5, base.shape), 1))

    line = [Machine(f"M{m}", processing_time=1, setup_time=setups(), setup_cost=setups()) for m in range(machines)]
    problem = Problem([Product(name, demand=10) for name in names], line)
    if not tight:
        return problem
    setup_time = solve(problem, time_limit=600).load["setup_time"][0]
    return replace(problem, machines=[replace(line[0], capacity=10 * count + 0.9 * setup_time), *line[1:]])


def with_a_sequence(problem: Problem) -> Problem:
    return replace(problem, current_sequence=solve(problem, time_limit=5).sequence)
