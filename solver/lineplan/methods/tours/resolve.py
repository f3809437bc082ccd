"""Has an engine solve the integer programme, again and again with a cut for each subtour in its answer."""

import numpy as np

from lineplan.data.numeric import Bools, typical
from lineplan.engines.choice import Engines
from lineplan.engines.programme import Programme, Request
from lineplan.methods.tours.cuts import subtours
from lineplan.methods.tours.record import Record
from lineplan.methods.tours.twins import Twins


def resolve(twins: Twins, record: Record, engines: Engines, arcs: Bools, cuts: list[Bools]) -> bool:
    """Whether it is proved that no tour on these arcs beats the record."""
    graph, size = twins.graph, len(twins.count)
    tail, head = np.nonzero(arcs | (twins.uses(record.tour) > 0) if record.tour else arcs)
    cost = graph.cost[tail, head]
    unit = min(1.0, typical(cost) or 1.0, 1e5 * record.resolution())  # engines' tolerances are absolute
    programme = Programme()
    use = programme.columns(cost / unit, twins.most(tail, head), integer=True)
    for node, visits in enumerate(twins.count):
        programme.equal([(use[tail == node], 1)], visits)
        programme.equal([(use[head == node], 1)], visits)
    for limit in graph.limits:
        programme.row([(use, limit.weight[tail, head])], upper=limit.most)
    while True:
        for inside in cuts:
            programme.row([(use[inside[tail] & ~inside[head]], 1)], lower=1)
        answer = engines.solve(Request(programme, cutoff=record.cutoff() / unit))
        if record.tour and not programme.admits(twins.uses(record.tour)[tail, head]):
            return False  # what cuts off this tour may cut off a better one
        record.report_bound(answer.bound * unit)
        if answer.values is None:
            return answer.complete
        values = answer.values.round()
        allowed = record.follow(twins, tail, head, values)
        cuts = [np.isin(np.arange(size), nodes) for nodes in subtours(size, tail, head, values)]
        if not answer.complete or (not cuts and not allowed):
            return False
        if not cuts or answer.bound * unit >= record.cutoff():
            return True
        record.explore(size)
