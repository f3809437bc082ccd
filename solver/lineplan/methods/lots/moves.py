"""The changes that local search tries on a draft."""

import math
import random
from collections.abc import Callable, Collection
from typing import TypeVar

import numpy as np

from lineplan.data.numeric import NONE
from lineplan.methods.lots.draft import Change, Course, Draft, as_rows
from lineplan.methods.tours.construct import penalised

Item = TypeVar("Item")


class Moves:
    def __init__(self, draft: Draft, rng: random.Random) -> None:
        self._draft, self._rng = draft, rng
        data = self._data = draft.data
        self._burden = as_rows(penalised(data.burden))
        self._owed, self._output, self._lot = data.owed.tolist(), data.output.tolist(), data.least_lot.tolist()
        self._target, self._soft, self._cluster = data.target.tolist(), data.soft.tolist(), data.cluster.tolist()
        self._runners = np.flatnonzero(data.most_batches).tolist()
        self._kin: dict[int, list[int]] = {}
        for product in self._runners:
            self._kin.setdefault(self._cluster[product], []).append(product)
        self._flexible = np.flatnonzero(data.orders.flexible).tolist()
        self._choosable = np.flatnonzero(data.choosable).tolist()
        self._resizable = [p for p in self._runners if self._soft[p] or self._lot[p] > 1]
        several = data.periods > 1 and bool(self._runners)
        shares: dict[Callable[[], Change | None], float] = {
            self._move_stretch: 6,
            self._swap_runs: 1,
            self._join_periods: several,
            self._retime_product: 6 * several,
            self._retime_family: 2 * several,
            self._shift_batches: 3 * several,
            self._resize: bool(self._resizable),
            self._reship: min(6, math.ceil(len(self._flexible) / 20)),
            self._flip_policy: bool(self._choosable),
        }
        self._kinds = [kind for kind, share in shares.items() for _ in range(int(share))]

    def any(self) -> Change | None:
        return self._pick(self._kinds)()

    def lot_for_lot(self, *, rejecting: bool = False) -> Change:
        """Make everything when it is needed, perhaps with no order that may be rejected."""
        orders = self._data.orders
        shipments = np.where(orders.optional & rejecting, NONE, orders.due)
        change = Change(shipments=dict(enumerate(shipments.tolist())))
        ordered = orders.shipped(np.where(orders.flexible, shipments, NONE)).tolist()
        for product, course in enumerate(self._draft.courses):
            self._plan(change, product, course._replace(ordered=ordered[product]), ())
        return change

    def _pick(self, items: list[Item]) -> Item:
        return items[int(self._rng.random() * len(items))]

    def _below(self, count: int) -> int:
        return int(self._rng.random() * count)

    def _period(self) -> int:
        """Any period, but more often one that is overloaded."""
        first, second = self._below(self._data.periods), self._below(self._data.periods)
        return second if self._draft.time_scores[second].imag else first

    def _near(self, period: int) -> int:
        step = self._pick([-1, -1, -1, 1, 1, -2, 2, -3])
        return min(max(period + step, 0), self._data.periods - 1)

    def _pattern(self, product: int) -> set[int]:
        return {t for t, batches in enumerate(self._draft.courses[product].lots) if batches}

    def _plan(self, change: Change, product: int, course: Course, pattern: Collection[int]) -> None:
        """Let each run cover the need up to the next. A need that comes before any run gets one of its own."""
        output, lots = self._output[product], [0] * self._data.periods
        holds = not course.to_order and not (self._soft[product] and self._rng.random() < 0.3)
        extra = self._target[product] * holds
        made, run = 0, NONE
        for period, (owed, taken) in enumerate(zip(self._owed[product], course.ordered, strict=True)):
            extra += taken
            if period in pattern or course.to_order or not pattern:
                run = period
            if (need := math.ceil((owed + extra - 1e-9) / output - 1e-11) - made) > 0:
                run = period if run == NONE else run
                need = max(need, self._lot[product] - lots[run])
                lots[run] += need
                made += need
        self._set(change, product, Course(lots, course.ordered, course.to_order))

    def _set(self, change: Change, product: int, course: Course) -> None:
        """Give a product a new course, and its new runs the best places."""
        draft = self._draft
        change.courses[product] = course
        for period, (new, old) in enumerate(zip(course.lots, draft.courses[product].lots, strict=True)):
            if (new == 0) != (old == 0):
                sequence = change.sequences.get(period, draft.sequences[period])
                if new:
                    change.sequences[period] = self._inserted(change, period, sequence, [product])
                else:
                    change.sequences[period] = [other for other in sequence if other != product]

    def _inserted(
        self, change: Change, period: int, sequence: list[int], stretch: list[int], avoid: int = NONE
    ) -> list[int]:
        burden, first, onward = self._burden, stretch[0], self._burden[stretch[-1]]
        before = self._neighbour(change, range(period - 1, -1, -1), -1, self._data.initial)
        after = self._neighbour(change, range(period + 1, self._data.periods), 0, self._data.final)
        extras = [
            burden[a][first] + onward[b] - burden[a][b]
            for a, b in zip([before, *sequence], [*sequence, after], strict=True)
        ]
        if avoid != NONE:
            extras[avoid] = math.inf
        at = extras.index(min(extras))
        return sequence[:at] + stretch + sequence[at:]

    def _neighbour(self, change: Change, periods: range, end: int, otherwise: int) -> int:
        for period in periods:
            if sequence := change.sequences.get(period, self._draft.sequences[period]):
                return sequence[end]
        return otherwise

    def _family_around(self, sequence: list[int], at: int) -> tuple[int, int]:
        cluster, start, stop = self._cluster, at, at + 1
        while start and cluster[sequence[start - 1]] == cluster[sequence[at]]:
            start -= 1
        while stop < len(sequence) and cluster[sequence[stop]] == cluster[sequence[at]]:
            stop += 1
        return start, stop

    def _move_stretch(self) -> Change | None:
        period, change, draw = self._period(), Change(), self._rng.random()
        sequence = self._draft.sequences[period]
        if len(sequence) < 2:
            return None
        start = self._below(len(sequence))
        stop = start + 1 + self._below(3)
        if draw < 0.35:
            start, stop = self._family_around(sequence, start)
        if draw < 0.1 or draw > 0.9:
            stop = self._family_around(sequence, start + self._below(len(sequence) - start))[1]
        stretch, rest = sequence[start:stop], sequence[:start] + sequence[stop:]
        if self._rng.random() < 0.15:
            turn = self._below(len(stretch))
            stretch, start = stretch[turn:] + stretch[:turn], NONE if turn else start
        if self._rng.random() < (0.5 if len(self._data.setup_groups) > 1 else 0.1):
            at = self._below(len(rest) + 1)
            change.sequences[period] = rest[:at] + stretch + rest[at:]
        else:
            change.sequences[period] = self._inserted(change, period, rest, stretch, start)
        return change

    def _swap_runs(self) -> Change | None:
        period = self._period()
        sequence = self._draft.sequences[period].copy()
        if len(sequence) < 2:
            return None
        a = self._below(len(sequence))
        b = (a + 1 + self._below(self._pick([4, len(sequence)]))) % len(sequence)
        sequence[a], sequence[b] = sequence[b], sequence[a]
        return Change(sequences={period: sequence})

    def _join_periods(self) -> Change | None:
        """End a period with a family, and start the next with it, so that its setup carries over."""
        period, cluster = self._below(self._data.periods - 1), self._cluster
        earlier, later = self._draft.sequences[period : period + 2]
        if not earlier:
            return None
        product = self._pick(earlier)
        ours, theirs = ([p for p in runs if cluster[p] == cluster[product]] for runs in (earlier, later))
        if product in theirs:
            ours = ours[(at := ours.index(product) + 1) :] + ours[:at]
            theirs = theirs[(at := theirs.index(product)) :] + theirs[:at]
        others = [[p for p in runs if cluster[p] != cluster[product]] for runs in (earlier, later)]
        return Change(sequences={period: others[0] + ours, period + 1: theirs + others[1]})

    def _retime(self, products: list[int], period: int, dropping: bool) -> Change | None:
        """Drop these products' runs in a period, or add them, and perhaps do the opposite nearby."""
        change, other = Change(), self._near(period) if self._rng.random() < 0.5 else NONE
        for product in products:
            course = self._draft.courses[product]
            if not course.to_order and bool(course.lots[period]) == dropping:
                pattern = self._pattern(product)
                pattern = (pattern | {other}) - {period} if dropping else (pattern - {other}) | {period}
                self._plan(change, product, course, pattern or {NONE})
        return change if change.courses else None

    def _retime_product(self) -> Change | None:
        product, period = self._pick(self._runners), self._period()
        return self._retime([product], period, bool(self._draft.courses[product].lots[period]))

    def _retime_family(self) -> Change | None:
        product, period = self._pick(self._runners), self._period()
        kin = self._kin[self._cluster[product]]
        kin = self._rng.sample(kin, min(len(kin), self._pick([2, 4, 12, 12])))
        return self._retime(kin, period, bool(self._draft.courses[product].lots[period]))

    def _shift_batches(self) -> Change | None:
        """Make part of a lot earlier or later, which a full period may call for."""
        period = self._period()
        if not self._draft.sequences[period]:
            return None
        product = self._pick(self._draft.sequences[period])
        course = self._draft.courses[product]
        others = [
            t for t in range(max(0, period - 4), min(period + 5, len(course.lots))) if course.lots[t] and t != period
        ]
        other = self._pick(others) if others and self._rng.random() < 0.8 else self._near(period)
        amount = self._amount(course.lots[period])
        return self._adjusted(product, {period: -amount, other: amount}) if other != period else None

    def _resize(self) -> Change | None:
        product, period = self._pick(self._resizable), self._period()
        lots = self._draft.courses[product].lots
        amount = self._amount(max(lots[period], self._lot[product])) * self._pick([-1, 1])
        later = next((t for t in range(period + 1, len(lots)) if lots[t]), NONE)
        return self._adjusted(
            product, {period: amount} | ({later: -amount} if later != NONE and self._below(2) else {})
        )

    def _amount(self, most: int) -> int:
        return int((most + 1) ** self._rng.random())

    def _adjusted(self, product: int, amounts: dict[int, int]) -> Change | None:
        course, change = self._draft.courses[product], Change()
        lots = course.lots.copy()
        for period, amount in amounts.items():
            lots[period] += amount
            if lots[period] and lots[period] < self._lot[product]:
                return None
        self._set(change, product, course._replace(lots=lots))
        return change

    def _reship(self) -> Change | None:
        orders, order = self._data.orders, self._pick(self._flexible)
        old, product = self._draft.shipments[order], int(orders.product[order])
        new = self._pick(
            [*range(orders.earliest[order], orders.latest[order] + 1), *[NONE] * bool(orders.optional[order])]
        )
        if new == old:
            return None
        course, change = self._draft.courses[product], Change(shipments={order: new})
        ordered = [*course.ordered, 0.0]  # the last place takes what is rejected
        ordered[old] -= float(orders.quantity[order])
        ordered[new] += float(orders.quantity[order])
        pattern = self._pattern(product) | {new if self._below(4) == 0 else NONE}
        self._plan(change, product, course._replace(ordered=ordered[:-1]), pattern)
        return change

    def _flip_policy(self) -> Change:
        product, change = self._pick(self._choosable), Change()
        course = self._draft.courses[product]
        pattern = {period for period in range(self._data.periods) if self._rng.random() < 0.5}
        self._plan(change, product, course._replace(to_order=not course.to_order), pattern)
        return change
