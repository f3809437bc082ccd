"""Bounds the cost by the lot-sizing programme and, where that is small enough, solves it."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from lineplan.engines.programme import Answer, Request
from lineplan.evaluation.outcome import Outcome
from lineplan.methods.lots.lot_data import LotData
from lineplan.methods.lots.model import Model
from lineplan.methods.lots.refine import fit_lots
from lineplan.methods.lots.tighten import tighten
from lineplan.methods.search import Search, beats


class Proof:
    """What it starts from and what it finds do not depend on the clock, so a proved plan is always the same."""

    def __init__(
        self, search: Search, data: LotData, start: Outcome | None, given: Mapping[int, Sequence[int]] | None = None
    ) -> None:
        self._search, self._data, self._given = search, data, given
        self.best = start

    def run(self, *, exact: bool = True, branch: bool = True) -> None:
        """Cost first. Then, if setup time breaks ties, the least of that at the same cost."""
        search = self._search
        model = Model(self._data, self._given, exact=exact)
        offset = model.stocks.offset
        if not self._settle(
            model, lambda outcome: outcome.total_cost - offset, lambda b: search.raise_bound(b + offset), branch
        ):
            return
        if self.best and self._data.by_setup_time and self.best.total_setup_time:
            search.raise_bound(self.best.total_cost)
            model = Model(self._data, self._given, exact=exact)
            programme, most = model.programme, self.best.total_cost - offset
            programme.row([(np.arange(len(programme.cost)), programme.cost)], upper=most + _margin(most))
            programme.cost = model.over_setups(lambda group: group.time).tolist()
            if not self._settle(model, lambda outcome: outcome.total_setup_time, search.raise_setup_time_bound, branch):
                return
        if self.best:
            search.offer(self.best.decisions, wins_ties=True)
        if self.best is search.best or (self.best and search.best and not beats(search.best, self.best)):
            search.finish()

    def _settle(
        self, model: Model, measure: Callable[[Outcome], float], on_bound: Callable[[float], None], branch: bool
    ) -> bool:
        """Whether it is proved that no plan measures less than `best`, or that there is none."""
        search = self._search
        cutoff = measure(self.best) - _margin(measure(self.best)) if self.best else np.inf
        bound = tighten(model, search.remaining, on_bound).bound
        can_branch = branch and model.network is not None
        if bound >= cutoff and not (can_branch and search.engines.solver == "CBC"):
            return True
        if not can_branch or model.network is None:
            return False

        def listen(answer: Answer) -> Outcome | None:
            on_bound(answer.bound)
            return None if answer.values is None else search.offer(model.decisions(answer.values))

        model.network.forbid_subtours()
        answer = search.engines.solve(Request(model.programme, cutoff=cutoff), listen, prefer="HiGHS")
        found = listen(answer) if np.isfinite(answer.bound) or answer.values is not None else None
        if found and found.broken:  # a run of almost 0, times a huge lot, can make a few batches for nothing
            found = fit_lots(search, self._data, found.sequences())
        if found and not found.broken and (self.best is None or beats(found, self.best)):
            self.best = found
        if not answer.complete or answer.values is None:
            return answer.complete
        return self.best is not None and measure(self.best) <= answer.bound + 100 * _margin(answer.bound)


def _margin(size: float) -> float:
    """The engines' own accuracy."""
    return 1e-6 + 1e-9 * abs(size)
