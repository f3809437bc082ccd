"""Searches a relaxed plant at rising prices, and keeps the plan that falls the least short."""

import time
from collections.abc import Callable, Sequence

import numpy as np

from lineplan.closest.clock import RelaxedClock
from lineplan.closest.periods import RelaxedPeriods
from lineplan.closest.prices import Prices
from lineplan.closest.shortfalls import Measure, Missing
from lineplan.data.numeric import fits
from lineplan.data.timing import goal_of
from lineplan.evaluation.outcome import Outcome
from lineplan.methods.choice import method_for
from lineplan.methods.search import Progress, Search, beats
from lineplan.plant.arrays import Plant

LEAD, LEAD_OVER_COSTS = 100.0, 1000.0
"""How many times a target's price that of demand is at first, and how many times the real costs a target's is."""
ROUNDS = 3
SHARE_BEFORE_THE_GOAL = 0.7
LEAST_SECONDS, MOST_OVERRUN = 0.5, 0.9
"""It has a moment even when time is up, unless that is long past."""
SECONDS_FOR_SMALL_PLANTS, FULL_SIZE = 3.0, 150
"""A smaller plant than this takes only a share of the time, even where nothing is proved."""


class Allowance:
    """The time that a search with no plan has left. Its `stop` and `progress` hold for each search in that time."""

    def __init__(self, ended: Search, progress: Callable[[Progress], None] | None) -> None:
        self._ended, self._progress = ended, progress
        self._deadline = ended.deadline + np.clip(time.monotonic() + LEAST_SECONDS - ended.deadline, 0, MOST_OVERRUN)

    def remaining(self) -> float:
        return 0.0 if self._ended.interrupted else max(0.0, float(self._deadline) - time.monotonic())

    def search(self, plant: Plant, seconds: float) -> Search:
        return Search(plant, seconds, self._ended.engines.solver, stop=self._ended.stop)

    def spend(self, search: Search) -> None:
        if self.remaining():
            search.run(method_for(search.plant), self._report)
            self._ended.interrupted |= search.interrupted

    def _report(self, _: Progress) -> None:
        """A relaxed plant's cost would mean nothing to the caller."""
        if self._progress is not None:
            self._progress(Progress(time.monotonic() - self._ended.started, self._ended.time_limit, None, None))


class Hunt:
    """No price is trusted to be high enough: each part of the measure is proved by a search of its own."""

    def __init__(self, plant: Plant, allowance: Allowance) -> None:
        self._plant, self._allowance = plant, allowance
        self._relaxed = RelaxedPeriods(plant) if plant.jobs is None else RelaxedClock(plant)
        self._found: Outcome | None = None
        """`best`, as the relaxed plant has it."""
        self.best: Outcome | None = None
        self.measure = Measure(np.inf, np.inf)
        self.proved = False

    def run(self) -> None:
        relaxed, has_another_goal = self._relaxed, self._plant.has_another_goal
        lead, over_costs = LEAD, LEAD_OVER_COSTS * relaxed.unit_cost
        for _ in range(ROUNDS):
            prices = Prices(lead * over_costs, over_costs)
            reached = self._least(relaxed.priced(prices), SHARE_BEFORE_THE_GOAL if has_another_goal else 1.0)
            if reached is None or not self._is_least(0, Prices(1, 0, real_costs=False)):
                break
            if not self._is_least(1, Prices(lead, 1, real_costs=False)):
                lead *= LEAD
            elif _are_level(reached, self.measure):
                self.proved = all(exact or not part for exact, part in zip(relaxed.is_exact, self.measure, strict=True))
                break
            else:
                over_costs *= LEAD
            if not self._allowance.remaining():
                break
        if isinstance(relaxed, RelaxedClock) and has_another_goal:
            self._pursue_the_goal(relaxed, prices)

    def _is_least(self, part: int, prices: Prices) -> bool:
        """Whether, after one more search, no plan has less of this part without more of the one before."""
        if not self.measure[part]:
            return True
        reached = self._least(self._relaxed.priced(prices)) if self._allowance.remaining() else None
        return reached is not None and _are_level(reached[: part + 1], self.measure[: part + 1])

    def _pursue_the_goal(self, relaxed: RelaxedClock, prices: Prices) -> None:
        """Hours late or the finish, for the jobs that are made. An earlier End then tries other jobs."""
        while self._found and self._allowance.remaining():
            if self._least(relaxed.settled(self._found)) is None or goal_of(self._plant.problem) != "finish":
                return
            finish = self._goal_value()
            self._least(relaxed.priced(prices, end=finish - 1e-5 * (1 + finish)))
            if fits(finish, self._goal_value()):
                self._least(relaxed.priced(prices, end=finish))
                return

    def _goal_value(self) -> float:
        return self.best.goal_value if self.best else np.inf

    def _least(self, plant: Plant, share: float = 1.0) -> Measure | None:
        """The measure of the best plan of a relaxed plant, or None unless that is proved the best."""
        allowance, relaxed = self._allowance, self._relaxed
        left = allowance.remaining()
        seconds = min(left, max(SECONDS_FOR_SMALL_PLANTS, left * relaxed.size / FULL_SIZE)) * share
        search = allowance.search(plant, seconds)
        if self._found is None:
            relaxed.seed(search)
        else:
            search.offer(relaxed.carried(self._found, plant))
        allowance.spend(search)
        if search.best is None:
            return None
        shown = relaxed.shown(search.best)
        measure = Missing(self._plant, shown).measure
        if self.best is None or _is_closer(measure, self.measure, beats(shown, self.best)):
            self._found, self.best, self.measure = search.best, shown, measure
        return measure if search.complete else None


def _are_level(one: Sequence[float], other: Sequence[float]) -> bool:
    return bool(np.allclose(one, other, rtol=1e-9, atol=1e-9))


def _is_closer(one: Measure, other: Measure, is_cheaper: bool) -> bool:
    return next((a < b for a, b in zip(one, other, strict=True) if not _are_level([a], [b])), is_cheaper)
