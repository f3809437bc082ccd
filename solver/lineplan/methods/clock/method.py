"""Finds the best schedule for orders on the clock, and how far from the best it can be."""

import time

from lineplan.data.numeric import fits, slack
from lineplan.evaluation.fixed_jobs import fixed_faults
from lineplan.methods.clock.bounds import Bounds
from lineplan.methods.clock.clock_data import ClockData
from lineplan.methods.clock.crew import Crew
from lineplan.methods.clock.first_plan import first_schedule
from lineplan.methods.clock.least import Least
from lineplan.methods.clock.obstacles import obstacles
from lineplan.methods.clock.proof.labels import Score
from lineplan.methods.clock.proof.sweep import MOST_JOBS, NARROW, Result, Sweep
from lineplan.methods.search import Search

FEW_JOBS = 12
"""So many are nearly always proved before the crew starts."""


def best_schedule(search: Search) -> None:
    if not search.remaining():
        return
    if fixed_faults(search.plant):
        search.finish()
        return
    data = ClockData(search.plant)
    first = first_schedule(data)
    search.offer(first)
    crew = Crew(search, data, first, _delays(len(data.jobs)))
    try:
        least = Least(data)
        if search.best is None and any(obstacles(search.plant, data, least)):
            search.finish()
            return
        _raise_bounds(search, Bounds(data, least))
        if len(data.jobs) <= MOST_JOBS and _is_proved(search, data, crew):
            search.finish()
            return
        while crew.is_working and search.remaining() and not _meets_the_bounds(search):
            time.sleep(0.02)
        if _meets_the_bounds(search):
            search.finish()
    finally:
        crew.cancel()


def _delays(jobs: int) -> tuple[float, float]:
    """The proof has one core for about as long as it can go on, and at first both if it is likely to be quick."""
    if jobs > MOST_JOBS:
        return 0.0, 0.0
    return 3.0 if jobs <= FEW_JOBS else 0.0, 8.0


def _raise_bounds(search: Search, bounds: Bounds) -> None:
    search.raise_bound(bounds.cost())
    if search.plant.has_another_goal:
        search.raise_goal_bound(bounds.goal())
    if search.plant.by_setup_time:
        search.raise_setup_time_bound(bounds.setup_time())


def _meets_the_bounds(search: Search) -> bool:
    best, plant = search.best, search.plant
    return bool(
        best is not None
        and (not plant.has_another_goal or fits(best.goal_value, search.goal_bound))
        and best.total_cost - search.bound <= slack(best.total_cost)
        and (not plant.by_setup_time or fits(best.total_setup_time, search.setup_time_bound))
    )


def _is_proved(search: Search, data: ClockData, crew: Crew) -> bool:
    """A narrow sweep finds a good plan, which then cuts the whole sweep short."""

    def rival() -> Score | None:
        if (best := search.best) is None:
            return None
        return (best.goal_value * search.plant.has_another_goal, best.total_cost, best.total_setup_time)

    def remaining() -> float:
        return 0.0 if _meets_the_bounds(search) else search.remaining()

    if _settles(search, crew, Sweep(data, search.remaining, rival).run(NARROW)):
        return True
    return _settles(search, crew, Sweep(data, remaining, rival).run())


def _settles(search: Search, crew: Crew, result: Result) -> bool:
    """The evaluator has the last word, should rounding make it disagree with the sweep."""
    if result.schedule is None:
        return result.is_proved and search.best is None
    if search.offer(result.schedule).broken or not result.is_proved:
        return False
    crew.cancel()
    search.offer(result.schedule, wins_ties=True)
    return True
