"""Finds the best plan where quantities are decisions too."""

from collections.abc import Mapping, Sequence

from lineplan.engines.choice import EngineFailure
from lineplan.methods.lots import slots
from lineplan.methods.lots.annealing import Annealer
from lineplan.methods.lots.bounds import drop_refuted_bounds, least_cost, meets_bound
from lineplan.methods.lots.first_plan import first_plan
from lineplan.methods.lots.lot_data import LotData
from lineplan.methods.lots.model import MOST_ARCS, arc_count
from lineplan.methods.lots.proof import Proof
from lineplan.methods.lots.refine import refine
from lineplan.methods.lots.worker import anneal_beside
from lineplan.methods.search import Search, beats

MOST_ARCS_TO_BRANCH = 12_000
MOST_LOTS = 60_000
"""Products times periods. Past this, even the outline would take too much memory."""


def best_plan(search: Search) -> None:
    if not search.remaining():
        return
    data = LotData(search.plant)
    search.raise_bound(least_cost(data))
    if first := first_plan(search.plant, data, search.portion(search.remaining() / 2)):
        search.offer(first.decisions)
    try:
        if not (slots.fits(data) and slots.best_plan(search, data)):
            _bound_and_improve(search, data)
    finally:
        drop_refuted_bounds(search)


def _bound_and_improve(search: Search, data: LotData) -> None:
    start, outlined = search.best, data.size * data.periods <= MOST_LOTS
    beside = anneal_beside(search, data)
    try:
        if outlined:
            Proof(search, data, start).bound()
        if search.complete:
            return
        annealer = Annealer(data, 0, search.offer)
        if start and not annealer.best:
            annealer.restart_from(start.decisions)
        annealer.cool(min(120, 2 + int((data.most_batches > 0).sum()) * data.periods), search.remaining)
        if annealer.best and not (annealed := search.offer(annealer.best)).broken:
            start = annealed if start is None or beats(annealed, start) else start
        if not outlined:
            annealer.cool_repeatedly(search.remaining)
            return
        size = arc_count(data)
        if size <= MOST_ARCS or (start and meets_bound(search, start)):
            proof = Proof(search, data, start)
            proof.run(exact=size <= MOST_ARCS, branch=size <= MOST_ARCS_TO_BRANCH, on_proof=beside.cancel)
        if not search.complete:
            refine(search, data, annealer)
    except EngineFailure:
        beside.join(min(search.remaining(), 10))
        raise
    finally:
        beside.cancel()


def best_lots(search: Search, given: Mapping[int, Sequence[int]]) -> None:
    """The best lots, shipments and policies for these sequences."""
    Proof(search, LotData(search.plant), None, given).run()
