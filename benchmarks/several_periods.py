"""The benchmarks with several periods, orders and the extensions."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import baselines, lot_sizing
from benchmarks.measure import lineplan, measured, table
from benchmarks.one_period import LIMIT, PLANT_HEADERS, Row, plant_row


def pigment(data: Path, seed: int, alone: bool) -> None:
    def rows() -> Iterator[Row]:
        for name, problem, optimum in lot_sizing.pigment(data):
            ours = lineplan(problem, LIMIT if name.startswith("PSP") else LIMIT / 2)
            run = ours.value
            if run.cost < optimum - 1e-6 or (run.status == "optimal" and run.cost > optimum + 1e-6):
                raise AssertionError(f"{name}: {run.cost} contradicts the published optimum")
            yield [name, run.status, run.cost, optimum, f"{run.cost / optimum - 1:.2%}", f"{run.gap:.2%}", ours.seconds]

    table("Pigment", ["instance", "status", "cost", "published", "excess", "gap", "seconds"], rows())


def weeks(data: Path, seed: int, alone: bool) -> None:
    def rows() -> Iterator[Row]:
        for number in range(3):
            problem = lot_sizing.weekly(30, 8, seed + number)
            row = plant_row(f"30 × 8, seed {seed + number}", problem, LIMIT / 2)
            plain = (
                None if alone or number else measured(baselines.pulp_model, problem, LIMIT / 2).value[0] or "no plan"
            )
            yield [*row, plain]
        yield [*plant_row("100 × 12, 500 orders", lot_sizing.weekly(100, 12, seed, orders=500), LIMIT / 2), None]

    table("Several weeks", [*PLANT_HEADERS, "PuLP model"], rows())


def extensions(data: Path, seed: int, alone: bool) -> None:
    def rows() -> Iterator[Row]:
        yield plant_row("30 × 8", lot_sizing.extended(lot_sizing.weekly(30, 8, seed), seed), 10)
        for number in range(3):
            yield plant_row(f"30 in one period, seed {seed + number}", lot_sizing.one_week(30, seed + number))

    table("Open policies, auto targets, materials and skips", PLANT_HEADERS, rows())


def full_lines(data: Path, seed: int, alone: bool) -> None:
    def rows() -> Iterator[Row]:
        for load in (0.95, 0.96, 0.97):
            for number in range(seed, seed + 3):
                yield plant_row(f"15 × 13 at {load:.0%}, seed {number}", lot_sizing.full_line(15, 13, load, number), 3)
        for count in (30, 40, 41):
            yield plant_row(f"{count} × 13 at 83%", lot_sizing.full_line(count, 13, 0.83, seed), 10)

    table("Full lines", PLANT_HEADERS, rows())
