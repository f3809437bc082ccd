"""The pieces that a relaxation builds tours from: single arcs, and whole paths through a small cluster.

A tour that enters a cluster only once may as well take the best path between its ends. Making it do so
closes a small gap in every family at once, where branching would have to try all their combinations.
"""

from typing import Any

import numpy as np

from lineplan.data.numeric import NONE, Floats, Ints
from lineplan.methods.tours.clusters import best_paths, clusters
from lineplan.methods.tours.twins import Twins

CLUSTER_SIZES = range(4, 14)
MOST_WORK = 5e8


class Legs:
    """Legs are numbered: the arc from `a` to `b` is `a * size + b`, and the paths follow the arcs."""

    def __init__(self, twins: Twins, *, with_paths: bool) -> None:
        cost = twins.graph.cost
        self.size = size = len(cost)
        self.cluster = clusters(cost)
        self.spans: list[Ints] = []
        """The clusters that have paths."""
        self.span_of = np.full(size, NONE)
        paths: list[Ints] = []
        work = 0
        # Under a limit, a dearer path may be the one that fits.
        for label in (
            np.argsort(np.bincount(self.cluster), kind="stable") if with_paths and not twins.graph.limits else ()
        ):
            members = np.flatnonzero(self.cluster == label)
            if len(members) in CLUSTER_SIZES and twins.count[members].max() == 1:
                if (work := work + 2 ** len(members) * len(members) ** 3) > MOST_WORK:
                    break
                self.span_of[members] = len(self.spans)
                self.spans.append(members)
                nodes = members[best_paths(cost[np.ix_(members, members)])]
                paths += list(nodes[:, :-1] * size + nodes[:, 1:])
        self._arcs = np.concatenate([np.zeros(0, dtype=np.intp), *paths])
        self._lengths = np.array([len(path) for path in paths], dtype=np.intp)
        self._starts = np.cumsum(self._lengths) - self._lengths
        self.path_span = self.span_of[self._arcs[self._starts] // size]
        self.room = np.array([len(members) - 2.0 for members in self.spans])
        """A cluster that is entered twice or more has at most this many arcs inside. A path takes all the room."""

    def totals(self, by_arc: Floats) -> Floats:
        """For every leg, the sum of a matrix over its arcs."""
        flat = by_arc.ravel()
        return np.append(flat, np.add.reduceat(flat[self._arcs], self._starts)) if len(self._starts) else flat

    def arcs_of(self, legs: Ints) -> tuple[Ints, Ints, Ints]:
        """The tails and the heads of these legs' arcs, and how many each leg has."""
        path = legs - self.size**2
        if path.max(initial=NONE) < 0:
            return *np.divmod(legs, self.size), np.ones(len(legs), dtype=np.intp)
        counts = np.where(path < 0, 1, self._lengths[path.clip(0)])
        owner = np.repeat(np.arange(len(legs)), counts)
        step = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
        arcs = np.where(path[owner] < 0, legs[owner], self._arcs[self._starts[path[owner].clip(0)] + step])
        return *np.divmod(arcs, self.size), counts

    def summed(self, by_arc: Any, counts: Ints) -> Any:
        """Columns for the arcs that `arcs_of` gave, as columns for its legs."""
        if by_arc.shape[1] == len(counts):
            return by_arc
        return np.add.reduceat(
            by_arc, np.cumsum(counts) - counts, axis=1, dtype=np.int8 if by_arc.dtype == bool else None
        )

    def room_taken(self, legs: Ints) -> Floats:
        """By cluster and leg."""
        tail, head, counts = self.arcs_of(legs)
        first = np.cumsum(counts) - counts
        span = np.where(self.span_of[tail[first]] == self.span_of[head[first]], self.span_of[tail[first]], NONE)
        return (span == np.arange(len(self.spans))[:, None]) * np.where(counts > 1, counts - 1.0, 1.0)

    def add_room_prices(self, paid: Floats, prices: Floats) -> None:
        square = paid[: self.size**2].reshape(self.size, self.size)
        for span in np.flatnonzero(prices):
            square[np.ix_(self.spans[span], self.spans[span])] += prices[span]
        paid[self.size**2 :] += (prices * self.room)[self.path_span]
