"""The linear relaxation of a tour. It holds only the legs and the subtour cuts that have been needed so far."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from lineplan.data.numeric import NONE, Bools, Floats, Ints, typical
from lineplan.engines.simplex import Simplex, Status
from lineplan.methods.tours.construct import nearest
from lineplan.methods.tours.cuts import subtours
from lineplan.methods.tours.legs import Legs
from lineplan.methods.tours.twins import Twins

Flow = int | tuple[frozenset[int], frozenset[int]]
"""The use of one leg, or of all arcs from some groups to some others."""
Restrictions = Mapping[Flow, tuple[float, float]]

FIRST_ARCS = 5
IDLE_SOLVES = 60
"""A cut that has not been binding for this many solves is dropped."""


class TimeIsUp(Exception):
    pass


@dataclass
class _Row:
    lower: float
    upper: float
    flow: Flow | None = None
    """Only for a row that is branched on."""


class Relaxation:
    """Rows: leaving each group, entering it, the limits, the clusters' room, then flows from one set to another."""

    def __init__(
        self, twins: Twins, legs: Legs, tour: list[int], remaining: Callable[[], float], resolution: float
    ) -> None:
        self._twins, self._legs, self._remaining = twins, legs, remaining
        self._size = size = len(twins.count)
        leave = twins.graph.cost.min(axis=1)
        enter = (twins.graph.cost - leave[:, None]).min(axis=0)
        cost = twins.graph.cost - leave[:, None] - enter
        steps = np.where(cost > 1e-9 * (leave[:, None] + enter), cost, np.inf).min(axis=1)
        self._offset = float((leave + enter) @ twins.count)
        self.unit = min(typical(steps) / 10 or 1.0, 1e5 * resolution)
        """The cost that is 1 to the simplex method, whose tolerance of 1e-7 must not hide the `resolution`."""
        self._cost = legs.totals(cost / self.unit)
        limits = twins.graph.limits
        self._heaviest = np.array([limit.weight.max() or 1.0 for limit in limits])
        self._weights = [limit.weight / most for limit, most in zip(limits, self._heaviest, strict=True)]
        rooms = [*(np.array([limit.most for limit in limits]) / self._heaviest), *legs.room]

        self._rows = [_Row(count, count) for count in twins.count.tolist() * 2] + [_Row(-np.inf, r) for r in rooms]
        self._first = len(self._rows)
        self._from, self._to = np.zeros((2, 0, size), dtype=bool)
        self._idle = np.zeros(0, dtype=np.intp)
        self._flow_rows: dict[Flow, int] = {}
        self._restrictions: dict[Flow, tuple[float, float]] = {}
        self.held = np.zeros(0, dtype=np.intp)
        """The leg of each column."""
        self.use, self._most, self._duals = np.zeros(0), np.zeros(0), np.zeros(self._first)
        self._column = np.full(len(self._cost), NONE, dtype=np.int32)
        self._outside = np.isfinite(self._cost)
        self.bound = self._offset
        """No tour within the restrictions is shorter."""

        self._simplex = Simplex()
        self._simplex.add_rows(*self._sides(self._rows), np.zeros((self._first, 0)))
        first = self._least(self._cost, FIRST_ARCS)
        first[twins.group[tour] * size + np.roll(twins.group[tour], -1)] = True
        first[: size**2] |= self._least(np.where(legs.cluster[:, None] != legs.cluster, cost, np.inf).ravel(), 2)
        self._add_legs(first)

    def solve(self, cutoff: Callable[[], float], on_round: Callable[[], None] | None = None) -> bool:
        """Add cuts and legs until none is missing. False if no tour can be under the cutoff."""
        self.bound = -np.inf
        while True:
            if self._run() == "infeasible":
                if not self._add_legs(self._against_ray()):
                    self.bound = np.inf
                    return False
                continue
            self.use, self._duals = self._simplex.solution()
            self._idle = np.where(self._duals[self._first :] == 0, self._idle + 1, 0)
            length = self._length()
            sets = self._subtours() if length < cutoff() else []
            missing = None
            if on_round or not sets:
                missing, saving = self._price()
                self.bound = max(self.bound, length + saving)
                if on_round:
                    on_round()
                if self.bound >= cutoff():
                    return False
            self._add_cuts(sets)
            if not (missing is not None and self._add_legs(missing)) and not sets:
                return True

    def arcs_used(self) -> tuple[Ints, Ints, Floats]:
        """The last solution's arcs, as tails, heads and use. An arc may stand more than once."""
        used = self.use > 1e-7
        tail, head, counts = self._legs.arcs_of(self.held[used])
        return tail, head, np.repeat(self.use[used], counts)

    def estimate(self, flow: Flow, sides: tuple[float, float], iterations: int) -> float:
        """Roughly the bound with one more restriction."""
        self._bound_flow(flow, *sides)
        length = np.inf if self._run(iterations) == "infeasible" else self._length()
        self._bound_flow(flow, *self._restrictions.get(flow, (0, np.inf)))
        return length

    def restrict(self, restrictions: Restrictions) -> bool:
        """False if they call for a leg that has been ruled out."""
        for flow in [flow for flow in self._restrictions if flow not in restrictions]:
            self._bound_flow(flow, 0, np.inf)
        for flow, sides in restrictions.items():
            if self._restrictions.get(flow) != sides:
                self._bound_flow(flow, *sides)
        self._restrictions = dict(restrictions)
        return not any(
            isinstance(f, int) and low > 0 and self._column[f] == NONE for f, (low, _) in restrictions.items()
        )

    def extra_costs(self) -> Floats:
        """At least how far above the last solution a tour is, if it uses a leg."""
        return (self._cost - self._priced(self._duals)) * self.unit

    def limit_prices(self) -> list[float]:
        """What a unit of each limit's weight is worth."""
        return (-self._duals[2 * self._size :][: len(self._weights)] * self.unit / self._heaviest).tolist()

    def rule_out(self, legs: Bools) -> None:
        self._cost[legs] = np.inf
        self.set_aside(legs)

    def set_aside(self, legs: Bools) -> None:
        """Take legs out until they are needed. None of them may be restricted, unless it is ruled out."""
        gone = legs[self.held]
        if gone.any() and not gone.all():
            self._simplex.delete_columns(np.flatnonzero(gone))
            self._column[legs] = NONE
            self.held, self.use, self._most = self.held[~gone], self.use[~gone], self._most[~gone]
            self._column[self.held] = np.arange(len(self.held))
        self._outside = (self._column == NONE) & np.isfinite(self._cost)

    def drop_idle_rows(self, solves: int = IDLE_SOLVES) -> None:
        rows = self._rows[self._first :]
        idle = np.array([row.flow not in self._restrictions for row in rows], dtype=bool)
        idle &= self._idle >= np.array([1 if row.flow else solves for row in rows])
        if idle.any():
            self._simplex.delete_rows(self._first + np.flatnonzero(idle))
            self._rows[self._first :] = [row for row, gone in zip(rows, idle, strict=True) if not gone]
            self._from, self._to, self._idle = self._from[~idle], self._to[~idle], self._idle[~idle]
            self._flow_rows = {row.flow: index for index, row in enumerate(self._rows) if row.flow}

    def cuts(self) -> list[Bools]:
        return [inside for inside, row in zip(self._from, self._rows[self._first :], strict=True) if not row.flow]

    def _run(self, *iterations: int) -> Status:
        if not (seconds := self._remaining()):
            raise TimeIsUp
        status = self._simplex.solve(seconds, *iterations)
        if status == "stopped" and not iterations:
            raise TimeIsUp
        return status

    def _length(self) -> float:
        return self._offset + self.unit * self._simplex.objective()

    def _subtours(self) -> list[list[int]]:
        """A cluster that only paths cover need not be looked into."""
        legs, paths = self._legs, self.held >= self._size**2
        covered = np.bincount(legs.path_span[self.held[paths] - self._size**2], self.use[paths], len(legs.spans))
        return subtours(self._size, *self.arcs_used(), [legs.spans[s] for s in np.flatnonzero(covered > 1 - 1e-7)])

    def _bound_flow(self, flow: Flow, lower: float, upper: float) -> None:
        if isinstance(flow, int):
            if (column := self._column[flow]) != NONE:
                self._simplex.bound_column(column, lower, min(upper, self._most[column]))
            return
        if flow not in self._flow_rows:
            sets = np.zeros((2, 1, self._size), dtype=bool)
            sets[0, 0, list(flow[0])] = sets[1, 0, list(flow[1])] = True
            self._flow_rows[flow] = len(self._rows)
            self._add_rows([_Row(0, np.inf, flow)], sets[0], sets[1])
        row = self._rows[self._flow_rows[flow]]
        row.lower, row.upper = lower, upper
        self._simplex.bound_row(self._flow_rows[flow], lower, upper)

    def _add_cuts(self, sets: list[list[int]]) -> None:
        """A cut may count the arcs inside its set or those that leave it. The sparser form is taken."""
        distinct = {}
        for nodes in sets:
            inside = np.zeros(self._size, dtype=bool)
            inside[nodes] = True
            inside = ~inside if (2 * len(nodes), inside[0]) > (self._size, False) else inside
            distinct[inside.tobytes()] = inside
        if distinct:
            masks = np.array(list(distinct.values()))
            tail, head, _ = self._legs.arcs_of(self.held)
            starts, ends = masks[:, tail], masks[:, head]
            within = 2 * np.count_nonzero(starts & ends, axis=1) <= np.count_nonzero(starts, axis=1)
            visits = masks @ self._twins.count
            rows = [_Row(-np.inf, n - 1) if inner else _Row(1, np.inf) for inner, n in zip(within, visits, strict=True)]
            self._add_rows(rows, masks, masks == within[:, None])

    def _add_rows(self, rows: list[_Row], tails: Bools, heads: Bools) -> None:
        tail, head, counts = self._legs.arcs_of(self.held)
        self._simplex.add_rows(*self._sides(rows), self._legs.summed(tails[:, tail] & heads[:, head], counts))
        self._rows += rows
        self._from, self._to = np.vstack([self._from, tails]), np.vstack([self._to, heads])
        self._idle = np.append(self._idle, np.zeros(len(rows), dtype=np.intp))

    def _add_legs(self, wanted: Bools) -> bool:
        new, legs, size = np.flatnonzero(wanted & self._outside), self._legs, self._size
        for start in range(0, len(new), 2000):  # in parts, since the entries are dense
            part = new[start : start + 2000]
            tail, head, counts = legs.arcs_of(part)
            owner = np.repeat(np.arange(len(part)), counts)
            entries = np.zeros((len(part), len(self._rows)), dtype=float if self._weights else np.int8)
            entries[owner, tail] = entries[owner, size + head] = 1
            for row, weight in enumerate(self._weights, 2 * size):
                entries[:, row] = np.bincount(owner, weight[tail, head])
            entries[:, self._first - len(legs.spans) : self._first] = legs.room_taken(part).T
            entries[:, self._first :] = legs.summed(self._from[:, tail] & self._to[:, head], counts).T
            most = self._twins.most(tail, head)[np.cumsum(counts) - 1]
            self._simplex.add_columns(np.minimum(self._cost[part], 1e18), most, entries)
            self._most = np.append(self._most, most)
        self._column[new] = len(self.held) + np.arange(len(new))
        self._outside[new] = False
        self.held, self.use = np.append(self.held, new), np.append(self.use, np.zeros(len(new)))
        return bool(len(new))

    def _priced(self, duals: Floats) -> Floats:
        """What the rows, at these prices, pay for each leg."""
        size, sums = self._size, duals[self._first :]
        active = np.flatnonzero(sums)
        by_arc = (self._from[active].T * sums[active]) @ self._to[active].astype(float)
        by_arc += duals[:size, None] + duals[size : 2 * size]
        for dual, weight in zip(duals[2 * size :], self._weights, strict=False):
            by_arc += dual * weight
        paid = self._legs.totals(by_arc)
        self._legs.add_room_prices(paid, duals[self._first - len(self._legs.spans) : self._first])
        return paid

    def _price(self) -> tuple[Bools | None, float]:
        """The legs outside that would shorten the solution, and the most that they could change it by."""
        if not self._outside.any():
            return None, 0.0
        extra = self._cost - self._priced(self._duals)
        better = self._outside & (extra < -1e-7)
        if not better.any():
            return None, 0.0
        extra, size = np.where(better, extra, np.inf), self._size
        by_node = extra[: size**2].reshape(size, size).min(axis=1, initial=0) @ self._twins.count
        return self._least(extra, 2), self.unit * float(
            by_node + len(self._legs.spans) * extra[size**2 :].min(initial=0)
        )

    def _against_ray(self) -> Bools:
        """The legs outside that could undo the proof of infeasibility: all of them, if it does not check out."""
        ray = self._simplex.ray() if self._outside.any() else None
        if ray is not None:
            ray = np.where(np.abs(ray) > 1e-9, ray, 0)
            lower, upper = self._sides(self._rows)
            least, most = np.zeros(len(self.held)), self._most.copy()
            for flow, (low, high) in self._restrictions.items():
                if isinstance(flow, int) and (column := self._column[flow]) != NONE:
                    least[column], most[column] = low, min(high, most[column])
            paid = self._priced(ray)
            reach = paid[self.held] @ np.where(paid[self.held] > 0, most, least)
            if reach < ray @ np.where(ray > 0, lower, np.where(ray < 0, upper, 0)) - 1e-9:
                return self._least(np.where(self._outside & (paid > 1e-9), self._cost, np.inf), 2)
        return self._outside.copy()

    def _least(self, values: Floats, count: int) -> Bools:
        """Of the legs with finite values: the least few arcs from each group and into it, and all paths."""
        size = self._size
        chosen = np.zeros((size, size), dtype=bool)
        nodes = np.arange(size)[:, None]
        # Without a nudge, every row would break its ties in favour of the same columns.
        nudged = values[: size**2].reshape(size, size) + (nodes.T - nodes) % size * 1e-10
        chosen[nodes, nearest(nudged, count)] = chosen[nearest(nudged.T, count), nodes] = True
        return np.append(chosen, np.ones(len(values) - size**2, dtype=bool)) & np.isfinite(values)

    @staticmethod
    def _sides(rows: list[_Row]) -> tuple[Floats, Floats]:
        return np.array([row.lower for row in rows], dtype=float), np.array([row.upper for row in rows], dtype=float)
