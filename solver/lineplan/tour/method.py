"""Finds the best sequence of a one-period problem."""

import numpy as np

from lineplan.evaluator import Decisions
from lineplan.faults import Fault
from lineplan.search import Search
from lineplan.tour.graph import Tour, graph_of, running
from lineplan.tour.record import Observer
from lineplan.tour.shortest import shortest_tour


def best_sequence(search: Search) -> None:
    plant = search.plant
    products = running(plant).tolist()
    refused: list[Fault] = []

    def on_tour(tour: Tour) -> None:
        runs = [(0, products[node - 1], int(plant.least_batches[products[node - 1]])) for node in tour[1:]]
        refused[:] = search.offer(Decisions(runs)).broken

    def on_bound(bound: float) -> None:
        if plant.by_setup_time:
            search.setup_time_bound = max(search.setup_time_bound, bound)
        else:
            search.bound = max(search.bound, plant.fixed_cost + bound)

    known = None
    if search.best:
        known = [0, *(np.searchsorted(products, search.best.product[: len(products)]) + 1).tolist()]
    observer = Observer(search.remaining, on_tour, on_bound)
    if shortest_tour(graph_of(plant), observer, search.engines, known) and not refused:
        search.finish()
