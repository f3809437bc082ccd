"""Fix and optimise: an engine chooses the lots for the best plan's sequences, and annealing goes on from there."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lineplan.engines.programme import Answer, Request
from lineplan.evaluation.outcome import Outcome
from lineplan.methods.lots.annealing import Annealer
from lineplan.methods.lots.bounds import drop_refuted_bounds
from lineplan.methods.lots.lot_data import LotData
from lineplan.methods.lots.model import Model
from lineplan.methods.lots.ordering import by_cost, reordered
from lineplan.methods.search import GRACE, Search
from lineplan.methods.tours.graph import Graph
from lineplan.methods.tours.record import Observer
from lineplan.methods.tours.shortest import shortest_tour

LONG = 25


def refine(search: Search, data: LotData, annealer: Annealer) -> None:
    """Until time is up, or a plan meets the bound. Each step starts from the best plan of any method."""
    share = min(10.0, search.time_limit / 15)
    fitted = None
    sequenced: set[frozenset[int]] = set()
    while left := search.remaining():
        drop_refuted_bounds(search)
        if (gap := search.gap()) is not None and gap < 1e-12:
            search.finish()
            return
        if search.best and (search.best is not fitted) and left > share / 2:
            _resequence(search, data, min(2 * share, left / 2), sequenced)
            fit_lots(search, data, search.best.sequences(), share, search.best.total_cost)
            fitted = search.best
        if search.best:
            annealer.restart_from(search.best.decisions)
        annealer.cool_for(min(2 * share, search.remaining()), search.remaining, warmth=0.55 if search.best else 1)
        _break_ties(search, data)


def _break_ties(search: Search, data: LotData) -> None:
    """Rule 8. Annealing is blind to setup time where setup costs are given, so each period is ordered afresh."""
    if search.best is None or data.by_setup_time or not search.best.total_setup_time:
        return
    weight = by_cost(data)
    for period in range(data.periods):
        if time.monotonic() < search.deadline + GRACE / 3:
            search.offer(reordered(data, weight, search.best.decisions, period))


def _resequence(search: Search, data: LotData, seconds: float, done: set[frozenset[int]]) -> None:
    """Annealing falls short on long sequences, so the search for tours takes each, between its neighbours."""
    remaining = search.portion(seconds)
    for period in range(data.periods):
        assert search.best is not None
        plan = search.best.decisions
        earlier, own, later = ([run for run in plan.runs if np.sign(run[0] - period) == side] for side in (-1, 0, 1))
        products = [product for _, product, _ in own]
        if len(own) < LONG or frozenset(products) in done:
            continue
        done.add(frozenset(products))
        cost = data.burden[
            np.ix_(
                [earlier[-1][1] if earlier else data.initial, *products],
                [later[0][1] if later else data.final, *products],
            )
        ]
        np.fill_diagonal(cost, np.inf)
        tours = [list(range(len(cost)))]
        shortest_tour(
            Graph(cost),
            Observer(remaining, tours.append),
            search.engines,
            tours[0],
        )
        search.offer(replace(plan, runs=[*earlier, *(own[node - 1] for node in tours[-1][1:]), *later]))


def fit_lots(
    search: Search,
    data: LotData,
    sequences: Mapping[int, Sequence[int]],
    seconds: float = np.inf,
    below: float = np.inf,
) -> Outcome | None:
    model = Model(data, sequences)

    def listen(answer: Answer) -> Outcome | None:
        return None if answer.values is None else search.offer(model.decisions(answer.values))

    request = Request(model.programme, seconds, below - model.stocks.offset - 1e-6)
    return listen(search.engines.solve(request, listen, prefer="HiGHS"))
