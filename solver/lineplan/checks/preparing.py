"""Runs every check, and gives the plant that the rest works on."""

from lineplan.checks.basics import check_data
from lineplan.checks.centres import check_centres
from lineplan.checks.clock import check_clock
from lineplan.checks.fixed import check_repeats, check_rows
from lineplan.checks.horizon import check_horizon
from lineplan.checks.job_rows import check_fixed_jobs
from lineplan.checks.missing import check_missing
from lineplan.checks.split import check_split
from lineplan.data.faults import Fault, InvalidProblem, error, has_errors
from lineplan.data.problem import Problem
from lineplan.data.text import Text
from lineplan.plant.arrays import Plant


def prepare(problem: Problem) -> tuple[Plant, list[Fault]]:
    """The problem as arrays, and the warnings about it. Raises `InvalidProblem` if there are errors."""
    faults = [
        *check_data(problem),
        *check_centres(problem),
        *check_split(problem),
        *check_horizon(problem),
        *check_clock(problem),
        *check_rows(problem),
    ]
    if not has_errors(faults):
        plant = Plant(problem)
        faults += [*check_missing(plant), *check_repeats(plant)] or check_fixed_jobs(plant)
        if not has_errors(faults):
            return plant, faults
    raise InvalidProblem(faults)


def check_time_limit(seconds: float) -> list[Fault]:
    if seconds > 0:
        return []
    text = Text("A time limit of {value} leaves no time. Enter a number of seconds above 0.", value=seconds)
    return [error(text, "settings", "time_limit")]
