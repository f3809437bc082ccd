"""Finds the best sequence of a one-period problem."""

import numpy as np

from lineplan.evaluator import Decisions
from lineplan.milp.programme import Programme, Request
from lineplan.search import Search
from lineplan.tour.graph import graph_of, running


def best_sequence(search: Search) -> None:
    plant = search.plant
    graph, products = graph_of(plant), running(plant)
    size = len(graph.cost)
    tail, head = np.nonzero(np.isfinite(graph.cost))
    programme = Programme()
    arcs = programme.columns(graph.cost[tail, head], 1, integer=True)
    for node in range(size):
        programme.equal([(arcs[tail == node], 1)], 1)
        programme.equal([(arcs[head == node], 1)], 1)
    for limit in graph.limits:
        programme.row([(arcs, limit.weight[tail, head])], upper=limit.room)
    while (answer := search.engines.solve(Request(programme))).complete:
        if answer.values is None:
            return search.finish()
        following = dict(zip(tail[answer.values > 0.5], head[answer.values > 0.5], strict=True))
        cycles = []
        while following:
            cycle = [min(following)]
            while (node := following.pop(cycle[-1])) != cycle[0]:
                cycle.append(node)
            cycles.append(cycle)
        if len(cycles) == 1:
            order = products[np.array(cycles[0][1:], dtype=int) - 1]
            if not search.offer(Decisions([(0, int(p), int(plant.least_batches[p])) for p in order])).broken:
                search.finish()
            return None
        for cycle in cycles:
            programme.row([(arcs[np.isin(tail, cycle) & np.isin(head, cycle)], 1)], upper=len(cycle) - 1)
    return None
