"""Finds the best plan where quantities are decisions too."""

from collections.abc import Mapping, Sequence

from lineplan.engines.choice import EngineFailure
from lineplan.methods.lots import slots
from lineplan.methods.lots.annealing import Annealer
from lineplan.methods.lots.line import Line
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
    line, start = Line(search.plant), search.best
    if slots.fits(line):
        slots.best_plan(search, line)
        return
    beside = anneal_beside(search, line)
    try:
        annealer = Annealer(line, 0, search.offer)
        annealer.cool(min(120, 2 + int((line.most_batches > 0).sum()) * line.periods), search.remaining)
        if annealer.best and not (annealed := search.offer(annealer.best)).broken:
            start = annealed if start is None or beats(annealed, start) else start
        if line.size * line.periods > MOST_LOTS:
            annealer.cool_repeatedly(search.remaining)
            return
        size = arc_count(line)
        Proof(search, line, start).run(exact=size <= MOST_ARCS, branch=size <= MOST_ARCS_TO_BRANCH)
        if not search.complete:
            refine(search, line, annealer)
    except EngineFailure:
        beside.join(min(search.remaining(), 10))
        raise
    finally:
        beside.cancel()


def best_lots(search: Search, given: Mapping[int, Sequence[int]]) -> None:
    """The best lots, shipments and policies for these sequences."""
    Proof(search, Line(search.plant), None, given).run()
