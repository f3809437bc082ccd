"""Finds the shortest tour of a graph, and proves it."""

import numpy as np

from lineplan.engines.children import EngineDown
from lineplan.engines.choice import EngineFailure, Engines
from lineplan.methods.tours.graph import Graph, Tour
from lineplan.methods.tours.record import Observer, Record
from lineplan.methods.tours.relaxation import TimeIsUp
from lineplan.methods.tours.resolve import resolve
from lineplan.methods.tours.tree import Root, Tree
from lineplan.methods.tours.twins import Twins

LARGE = 600
"""From this many nodes on, the first relaxation keeps the planner waiting."""
ALL_ARCS = 30
"""Up to this many groups, CBC is given every arc, so that its proof owes nothing to HiGHS."""
ALL_ARCS_AGAIN = 200
"""Up to this many, CBC proves anew what the first relaxation has already proved."""


def shortest_tour(graph: Graph, observer: Observer, engines: Engines, known: Tour | None = None) -> bool:
    """Whether it is proved that the last tour reported is the shortest, or that there is none."""
    allowed = np.isfinite(graph.cost)
    if not (allowed.any(axis=0) & allowed.any(axis=1)).all():
        return True
    if len(graph.cost) <= 2:
        if graph.allows(only := list(range(len(graph.cost)))):
            observer.on_tour(only)
        return True
    if not observer.remaining():
        return False
    record = Record(graph, observer)
    record.start()
    if known:
        record.offer(known)
    if len(graph.cost) > LARGE:
        record.explore(len(graph.cost))
    twins = Twins(graph)
    arcs, cuts = np.isfinite(twins.graph.cost), []
    try:
        root = Root(twins, record, with_paths=engines.solver != "CBC" and len(twins.count) <= 2 * LARGE)
        engines.note("HiGHS")
        if engines.solver != "CBC":
            if root.is_open and not _best_anyway(root, engines):
                Tree(root).search()
            return True
        record.explore(len(graph.cost))
        cuts = root.relaxation.cuts()
        if not root.is_open and len(arcs) > ALL_ARCS_AGAIN:
            return True
        if root.is_open and len(arcs) > ALL_ARCS:
            arcs &= ~root.hopeless().reshape(arcs.shape)
    except TimeIsUp:
        engines.note("HiGHS")
        return False
    except EngineDown as failure:
        engines.mark_down("HiGHS", failure)
    try:
        return resolve(twins, record, engines, arcs, cuts)
    except EngineFailure:
        record.explore(10 * len(graph.cost))
        raise


def _best_anyway(root: Root, engines: Engines) -> bool:
    """Limits that do not bind would still keep whole paths out of the relaxation, so try without them first."""
    record = root.record
    if not record.graph.limits or any(root.relaxation.limit_prices()):
        return False
    lengths = []

    def on_tour(tour: Tour) -> None:
        lengths.append(record.graph.length(tour))
        record.offer(tour)

    observer = Observer(record.observer.remaining, on_tour, record.report_bound)
    if not shortest_tour(Graph(record.graph.cost), observer, engines, record.tour):
        raise TimeIsUp
    return not lengths or lengths[-1] >= record.cutoff()
