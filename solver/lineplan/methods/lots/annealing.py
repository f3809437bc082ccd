"""Simulated annealing. It may pass through plans that break rules, at a price that follows how long it stays there."""

import math
import random
import time
from collections.abc import Callable

import numpy as np

from lineplan.data.numeric import typical
from lineplan.evaluation.figures import Decisions
from lineplan.methods.lots.draft import Draft
from lineplan.methods.lots.lot_data import LotData
from lineplan.methods.lots.moves import Moves

STRIDE = 200
"""Moves between two looks at the temperature and the clock."""


class Annealer:
    def __init__(self, data: LotData, seed: int, on_plan: Callable[[Decisions], object]) -> None:
        self._rng, self._on_plan = random.Random(seed), on_plan
        burden = data.burden[:-1, :-1]
        usual, nearest = typical(burden), typical(np.where(burden > 0, burden, np.inf).min(axis=0))
        lot = data.most_batches * data.output / data.periods
        others = [data.holding_cost * lot, data.waiting_cost, data.orders.cost, data.overtime_cost * usual]
        others += [data.orders.revenue / 10, data.batch_cost * (data.most_batches - data.least_made[:, -1]) / 10]
        other = next(filter(None, map(typical, others)), 0.0)
        # Where setup time only breaks ties, it must count for little beside any real cost.
        price = (0.002 * other / usual if other and usual else 1.0) if data.by_setup_time else 1.0
        self._scale = max(price * usual, other if data.by_setup_time or not usual else 0.0) or 1.0
        self._hot, self._cold = 0.12 * self._scale, min(0.04 * price * nearest or np.inf, 0.005 * self._scale)
        self._weight = max(self._scale, typical(data.orders.revenue))
        self._ceiling = 300 * self._weight
        self._pace = min(0.05, 10 / (data.size * data.periods))  # a large plan takes longer to answer a new weight
        self.draft = Draft(data, price * data.by_setup_time)
        self._moves = Moves(self.draft, self._rng)
        self._best, self._unreported = math.inf, False
        self.best: Decisions | None = None
        self.draft.attempt(self._moves.lot_for_lot(), 0, math.inf)
        if self.draft.score.imag > 1e-7:
            self.draft.attempt(self._moves.lot_for_lot(rejecting=True), 0, math.inf)
        self._note()
        self._report()

    def cool(self, strides: int, remaining: Callable[[], float]) -> None:
        """Cool over a given amount of work, which gives the same plan on every run."""
        for stride in range(strides):
            if remaining():
                self._stride(0.3 + 0.7 * stride / strides)
        self._report()

    def cool_repeatedly(self, remaining: Callable[[], float]) -> None:
        """Cool ever more slowly until time is up, so that there is a good plan at any moment."""
        seconds = 1.0
        while (left := remaining() - 0.05) > 0:
            seconds = left if left < 3 * seconds else seconds
            self.cool_for(seconds, remaining)
            seconds *= 4

    def cool_for(self, seconds: float, remaining: Callable[[], float], warmth: float = 1.0) -> None:
        """With a warmth under 1, it starts that much nearer to the end of the schedule."""
        started = reported = time.monotonic()
        while (now := time.monotonic()) < started + seconds and remaining():
            self._stride(1 - warmth * (1 - (now - started) / seconds))
            if now > reported + 0.25:
                reported = now
                self._report()
        self._report()

    def restart_from(self, decisions: Decisions) -> None:
        self.draft.attempt(self.draft.change_to(decisions), 0, math.inf)
        self._note()

    def _stride(self, progress: float) -> None:
        draft, draw = self.draft, self._rng.random
        temperature = self._hot * (self._cold / self._hot) ** progress
        sound = 0
        for _ in range(STRIDE):
            change = self._moves.any()
            if change and draft.attempt(change, self._weight, -temperature * math.log(1 - draw())):
                self._note()
            sound += draft.score.imag < 1e-7
        pace = self._pace if self.best else 0.05
        self._weight = max(self._weight * (1 + pace if 2 * sound < STRIDE else 1 - 0.6 * pace), 0.02 * self._scale)
        if self._weight > self._ceiling:  # the search has frozen where rules are broken, so melt it
            self._weight, self._ceiling = 0.1 * self._scale, min(2 * self._ceiling, 1e9 * self._scale)

    def _note(self) -> None:
        draft = self.draft
        if draft.score.imag < 1e-4 and draft.score.real < self._best - 1e-9 * self._scale:
            draft.score = draft.recount()
            if draft.score.imag == 0 and draft.score.real < self._best:
                self._best, self.best, self._unreported = draft.score.real, draft.decisions(), True

    def _report(self) -> None:
        if self._unreported and self.best:
            self._unreported = False
            self._on_plan(self.best)
