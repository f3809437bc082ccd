"""Rows that every plan keeps and a fractional solution breaks.

Cover cuts say that stock must last until the product, or its family, is next set up. They give the bound of
the facility-location formulation with far fewer rows. Reach cuts say that a run needs a way to it.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lineplan.data.numeric import NONE, Floats, Ints
from lineplan.engines.programme import Term
from lineplan.methods.lots.model import Model

VIOLATION = 1e-3
HORIZON = 16
"""How many periods a cover cut spans at most."""


class Cut(NamedTuple):
    terms: list[Term]
    lower: float


def _value(terms: list[Term], values: Floats) -> float:
    return sum(float((values[np.ravel(columns).astype(int)] * np.ravel(factors)).sum()) for columns, factors in terms)


def cover_cuts(model: Model, values: Floats) -> Iterator[Cut]:
    data, stocks = model.data, model.stocks
    for product in np.flatnonzero(data.most_batches).tolist():
        ways = _ways(model, product)
        opening = np.array([values[state].sum(axis=1) for state, _ in ways])
        entered = np.array([np.append(0, values[entry].cumsum()) for _, entry in ways])
        orders = np.flatnonzero(data.orders.flexible & (data.orders.product == product))
        for first in range(data.periods):
            span = np.arange(first, min(data.periods, first + HORIZON))
            covers = opening[:, first, None] + entered[:, span + 1] - entered[:, first, None]
            best, cover = covers.argmin(axis=0), covers.min(axis=0)

            def covering(
                step: int, size: float, first: int = first, best: Ints = best, ways: _Ways = ways
            ) -> list[Term]:
                state, entry = ways[best[step]]
                return [(state[first], size), (entry[first : first + step + 1], size)]

            uncovered = np.flatnonzero(cover < 1 - 1e-6)
            starts = [([(stocks.ahead[product, first - 1], 1)] if first else [], 0.0, stocks.need[product], orders[:0])]
            if len(orders) or data.choosable[product]:
                starts.append((*_free_stock(model, product, first), data.firm[product] / data.output[product], orders))
            for terms, lower, needs, taken in starts:
                for step in uncovered[needs[first + uncovered] > 0]:
                    terms, lower = terms + covering(step, needs[first + step]), lower + needs[first + step]
                for order in taken:
                    excess = values[stocks.ships[order, span]].cumsum() - cover
                    if excess[step := excess.argmax()] > 1e-6:
                        size = data.orders.quantity[order] / data.output[product]
                        terms = [*terms, *covering(step, size), (stocks.ships[order, span[: step + 1]], -size)]
                if _value(terms, values) < lower - VIOLATION * max(1.0, needs.max()):
                    yield Cut(terms, lower)


_Ways = list[tuple[Ints, Ints]]


def _ways(model: Model, product: int) -> _Ways:
    """Ways to tell that the product could have run: states at the start of a span, and entries during it."""
    runs = model.stocks.runs[product]
    ways = [(np.zeros((len(runs), 0), dtype=np.intp), runs)]
    for outline in (outline for outline in model.outlines if outline.members[product]):
        ways.append((outline.state[:, [product]][:-1], outline.entry[:, product]))
        for family, members in enumerate(outline.families):
            if product in members:
                ways.append((outline.state[:-1, members], outline.family_entry[:, family]))
    return ways


def _free_stock(model: Model, product: int, period: int) -> tuple[list[Term], float]:
    """Terms that, less the figure, give the opening stock above what must be kept, in batches."""
    data, stocks = model.data, model.stocks
    kept = 0.0 if data.soft[product] else data.target[product]
    if period == 0:
        return [], -max(0.0, data.initial_stock[product] - kept * (not data.choosable[product])) / data.output[product]
    terms = [*stocks.above(product, period - 1), (stocks.to_order[product], kept / data.output[product])]
    return terms, float(stocks.level(product, kept)[period - 1])


def reach_cuts(model: Model, values: Floats) -> Iterator[Cut]:
    """For the line in each period, and in the first period for each setup group that some products skip."""
    network, data = model.network, model.data
    if network is None:
        return
    arcs = network.arcs
    to_run = ~network.is_opening(arcs.head) & (arcs.head < 2 * data.periods * (data.size + 1))
    before = np.where(network.is_opening(arcs.tail), NONE, arcs.before)
    for period in range(data.periods):
        own = to_run & (arcs.period == period)
        yield from _unreached(network.use[own], before[own], arcs.after[own], model.stocks.runs[:, period], values)
    for group, (column, state, arc) in zip(data.setup_groups, network.changes, strict=True):
        if group.skips[:-1].any():
            own = to_run[arc] & (arcs.period[arc] == 0) & ~group.skips[arcs.after[arc]]
            source = np.where((state == data.initial) & (before[arc] != state), NONE, state)
            yield from _unreached(column[own], source[own], arcs.after[arc][own], model.stocks.runs[:, 0], values)


def _unreached(columns: Ints, tail: Ints, head: Ints, runs: Ints, values: Floats) -> Iterator[Cut]:
    used = values[columns] > 1e-7
    into: dict[int, dict[int, float]] = {}
    for a, b, value in zip(tail[used].tolist(), head[used].tolist(), values[columns[used]].tolist(), strict=True):
        into.setdefault(b, {})[a] = into.get(b, {}).get(a, 0.0) + value
    done: set[int] = set()
    for product in sorted(into, key=lambda each: -values[runs[each]]):
        if product not in done and (inside := _starved(into, product, values[runs[product]] - VIOLATION)):
            done.update(inside)
            entering = columns[np.isin(head, inside) & ~np.isin(tail, inside)]
            yield Cut([(entering, 1), (runs[product], -1)], 0.0)


def _starved(into: dict[int, dict[int, float]], product: int, wanted: float) -> list[int]:
    """The smallest set around a product that less than `wanted` flows into, by augmenting paths backwards."""
    left = {node: dict(sources) for node, sources in into.items()}
    while wanted > 0:
        toward, queue = {product: product}, [product]
        for node in queue:
            for source, room in left.get(node, {}).items():
                if room > 1e-9 and source not in toward:
                    toward[source] = node
                    queue.append(source)
            if NONE in toward:
                break
        else:
            return queue
        path = [NONE]
        while path[-1] != product:
            path.append(toward[path[-1]])
        steps = list(pairwise(path))
        amount = min(left[b][a] for a, b in steps)
        for a, b in steps:
            left[b][a] -= amount
            left.setdefault(a, {})[b] = left.get(a, {}).get(b, 0.0) + amount
        wanted -= amount
    return []
