"""The benchmarks with several work centres."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import baselines, plants
from benchmarks.measure import lineplan, measured, table
from benchmarks.one_period import LIMIT, PLANT_HEADERS, Row, plant_row


def personal_care(data: Path, seed: int, alone: bool) -> None:
    def rows() -> Iterator[Row]:
        for plant in plants.personal_care(data):
            run = lineplan(plant.problem, LIMIT).value
            cost, bound = (None, None) if alone else measured(baselines.pulp_model, plant.problem, LIMIT).value
            shares = (run.cost_after(5) / plant.company, run.cost / plant.published_at_600s, run.cost / plant.published)
            yield [plant.name, run.first_plan, run.cost, *(f"{share:.3f}" for share in shares), run.bound, cost, bound]

    headers = ["plant", "first plan, s", "cost", "at 5 s / company", "/ published at 600 s", "/ published", "bound"]
    table("Personal care", [*headers, "PuLP model's cost", "PuLP model's bound"], rows())


def works(data: Path, seed: int, alone: bool) -> None:
    rows = (
        plant_row(f"200 × 12 × 26{', backlog' * backlog}", plants.whole_plant(200, 12, 26, seed, backlog=backlog), 30)
        for backlog in (False, True)
    )
    table("Generated plants with work centres", PLANT_HEADERS, rows)
