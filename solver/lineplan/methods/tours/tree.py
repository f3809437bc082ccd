"""Branch and cut. Its effort is counted in solves and never in seconds, so every run takes the same path."""

from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

import numpy as np

from lineplan.data.numeric import Bools
from lineplan.engines.children import EngineDown
from lineplan.methods.tours.branching import WHOLE, Brancher, child_sides
from lineplan.methods.tours.legs import Legs
from lineplan.methods.tours.record import Record
from lineplan.methods.tours.relaxation import Flow, Relaxation, Restrictions
from lineplan.methods.tours.twins import Twins

LEGS_KEPT = 4
"""How many legs for each node stay in the relaxation after the root."""


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    restrictions: Restrictions = field(compare=False)
    origin: tuple[Flow, float, bool] | None = field(default=None, compare=False)


class Root:
    """The relaxation with no restriction. `is_open` if a tour that beats the record may still exist."""

    def __init__(self, twins: Twins, record: Record, *, with_paths: bool = True) -> None:
        self.twins, self.record = twins, record
        self.legs = Legs(twins, with_paths=with_paths)
        self.relaxation = relaxation = Relaxation(
            twins, self.legs, record.latest, record.observer.remaining, record.resolution()
        )
        record.report_bound(relaxation.bound)
        self._rounds = 0
        self.is_open = relaxation.solve(record.cutoff, self._on_round)
        self._check()
        self.bound = relaxation.bound
        self.extra_costs = np.zeros(twins.graph.cost.size)
        if self.is_open:
            self.extra_costs = relaxation.extra_costs()
            promise = self.extra_costs[: twins.graph.cost.size].reshape(twins.graph.cost.shape).copy()
            for members in self.legs.spans:
                promise[np.ix_(members, members)] *= 0.01
            record.learn(promise[np.ix_(twins.group, twins.group)], relaxation.limit_prices())
            self.follow()
            self.is_open = self.bound < record.cutoff()

    def follow(self) -> None:
        self.record.follow(self.twins, *self.relaxation.arcs_used())

    def hopeless(self) -> Bools:
        """The legs that no tour which beats the record can use."""
        return self.bound + self.extra_costs >= self.record.cutoff() + 1e-6 * self.relaxation.unit

    def _check(self) -> None:
        """The relaxation holds the record, or a tour as short. If it is empty or dearer, it proves nothing."""
        if self.record.contradicts(self.relaxation.bound):
            raise EngineDown("its relaxation cuts off a known sequence")

    def _on_round(self) -> None:
        self._check()
        self.record.report_bound(self.relaxation.bound)
        self._rounds += 1
        if self._rounds % 4 == 2:
            self.follow()


class Tree:
    def __init__(self, root: Root) -> None:
        self._root, self._record, self._relaxation = root, root.record, root.relaxation
        self._brancher = Brancher(root.relaxation, root.legs)
        self._numbers = count(0, -1)  # of equal bounds the newest goes first
        self._open = [_Node(root.bound, next(self._numbers), {})]
        self._ruled_out_at = np.inf
        self._visits = 0

    def search(self) -> None:
        """Returns with the proof, or raises `TimeIsUp`."""
        root, record = self._root, self._record
        record.explore(len(record.latest) // 2)
        finite = np.sort(root.extra_costs[np.isfinite(root.extra_costs)])
        kept = finite[min(len(finite) - 1, LEGS_KEPT * root.legs.size)]
        self._relaxation.set_aside(root.extra_costs > max(kept, 1e-6 * self._relaxation.unit))
        self._relaxation.drop_idle_rows(3)
        while self._open and self._open[0].bound < record.cutoff():
            record.report_bound(self._open[0].bound)
            node: _Node | None = heappop(self._open)
            while node is not None:
                node = self._next(self._visit(node))

    def _next(self, children: list[_Node]) -> _Node | None:
        """Dive into the first child while it is nearly as promising as any node."""
        if not children:
            return None
        first, second = children
        heappush(self._open, second)
        least = self._open[0].bound
        if self._visits < 60 or first.bound - least <= 0.25 * (self._record.cutoff() - least):
            return first
        heappush(self._open, first)
        return None

    def _visit(self, node: _Node) -> list[_Node]:
        relaxation, record = self._relaxation, self._record
        self._tidy()
        if node.bound >= record.cutoff() or not relaxation.restrict(node.restrictions):
            return []
        is_open = relaxation.solve(record.cutoff)
        if node.origin:
            self._brancher.note(*node.origin, min(relaxation.bound, record.length) - node.bound)
        if not is_open:
            return []
        bound = relaxation.bound
        is_whole = np.abs(relaxation.use - relaxation.use.round()).max() <= WHOLE
        if is_whole or self._visits < 30 or self._visits % 5 == 0:
            self._root.follow()
        if bound >= record.cutoff():  # whole values alone settle nothing: a millionth of a dear arc can matter
            return []
        choice = self._brancher.choose(node.restrictions, record.cutoff() - bound) or self._unfixed(node)
        if choice is None:
            return []
        flow, value = choice
        return [
            _Node(
                bound,
                next(self._numbers),
                {**node.restrictions, flow: child_sides(node.restrictions, flow, value, up)},
                (flow, value, up),
            )
            for up in ((True, False) if value % 1 > 0.3 else (False, True))
        ]

    def _unfixed(self, node: _Node) -> tuple[Flow, float] | None:
        """A whole tour can be over a limit by less than the simplex method notices. Branch it away."""
        relaxation = self._relaxation
        for leg, use in zip(relaxation.held.tolist(), relaxation.use.tolist(), strict=True):
            if round(use) > node.restrictions.get(leg, (0, 0))[0]:
                return leg, round(use) - 0.5
        return None

    def _tidy(self) -> None:
        self._visits += 1
        if self._visits % 4 == 0:
            self._relaxation.drop_idle_rows()
        if self._visits % 20 == 0:
            self._record.explore(20)
        if self._record.length < self._ruled_out_at:
            self._ruled_out_at = self._record.length
            self._relaxation.rule_out(self._root.hopeless())
