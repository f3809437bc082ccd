"""The benchmarks for orders on the clock."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from benchmarks import baselines, order_books
from benchmarks.measure import lineplan, measured, table
from benchmarks.one_period import Row
from benchmarks.order_books import Instance

LIMIT = 30
SAME = 1e-6


def _beside_pyjobshop(title: str, instances: Iterator[Instance], alone: bool) -> list[tuple[float, ...]]:
    """Prints a table. Gives each instance's published value, Lineplan's and PyJobShop's, which may be infinite."""
    results: list[tuple[float, ...]] = []

    def rows() -> Iterator[Row]:
        for instance in instances:
            ours = lineplan(instance.problem(), LIMIT)
            run, theirs = ours.value, None
            if not alone:
                theirs = measured(baselines.pyjobshop, instance, LIMIT, modules=["pyjobshop"], kill=3 * LIMIT).value
            results.append((instance.published, run.goal, float("inf") if theirs is None else theirs))
            yield [instance.name, run.status, instance.published, run.goal, run.goal_bound, ours.seconds, theirs]

    table(title, ["instance", "status", "published", "Lineplan", "bound", "seconds", "PyJobShop"], rows())
    print()
    return results


def _columns(results: list[tuple[float, ...]], alone: bool) -> Iterator[tuple[str, list[tuple[float, float]]]]:
    for column, name in enumerate(["Lineplan"] if alone else ["Lineplan", "PyJobShop"], start=1):
        yield name, [(row[column], row[0]) for row in results]


def tardiness(data: Path, seed: int, alone: bool) -> None:
    results = _beside_pyjobshop("Weighted tardiness", order_books.tardiness(data), alone)
    for name, pairs in _columns(results, alone):
        optima = sum(value <= optimum + SAME for value, optimum in pairs)
        excess = sum(value for value, _ in pairs) / sum(optimum for _, optimum in pairs) - 1
        print(f"{name}: the optimum on {optima} of {len(pairs)}; the sum is {excess:.2%} above the optima's.")


def makespan(data: Path, seed: int, alone: bool) -> None:
    instances = list(order_books.makespan(data))
    results = _beside_pyjobshop("Earliest finish", iter(instances), alone)
    large = [row for row, instance in zip(results, instances, strict=True) if instance.times.shape[1] > 12]
    for name, pairs in _columns(large, alone):
        found = [value / published - 1 for value, published in pairs if value < float("inf")] or [float("nan")]
        missing = sum(value == float("inf") for value, _ in pairs)
        print(
            f"{name}, over 12 jobs: {mean(found):.1%} above published, at most {max(found):.1%}; {missing} unplanned."
        )


def acceptance(data: Path, seed: int, alone: bool) -> None:
    """PyJobShop has no price for a job that is left out."""

    def rows() -> Iterator[Row]:
        for instance in order_books.acceptance(data):
            ours, revenue = lineplan(instance.problem(), LIMIT), instance.columns["revenue"].sum()
            profits = (instance.published, revenue - ours.value.cost, revenue - ours.value.bound)
            yield [instance.name, ours.value.status, *(f"{profit:.2f}" for profit in profits), ours.seconds]

    table("Order acceptance", ["instance", "status", "published", "profit", "bound", "seconds"], rows())


def order_book(data: Path, seed: int, alone: bool) -> None:
    def rows() -> Iterator[Row]:
        for count in (200, 2000):
            ours = lineplan(order_books.order_book(count, 20, seed), LIMIT)
            run = ours.value
            yield [count, run.first_plan, run.history[0][1], run.cost, run.bound, run.goal, ours.megabytes]

    headers = ["orders", "first plan, s", "its cost", "cost", "bound", "hours late", "MB"]
    table("Generated order books, on 20 work centres with shifts", headers, rows())
