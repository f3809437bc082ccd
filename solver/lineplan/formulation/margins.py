"""Turns rule 12's "less than one minimum lot" into the "at most" that a solver needs, losing no plan.

What is left over is whole batches less a need, and the need can take only so many values: one for each policy and
each choice of orders. So some leftover is the largest that the rule allows, and a limit between it and the lot is
exact. A fixed margin is not: some choice of orders may come closer to the lot than it.
"""

import numpy as np

from lineplan.data.faults import InvalidProblem, error
from lineplan.data.numeric import batches_for
from lineplan.data.text import Text
from lineplan.formulation.parameters import CentreParameters, Parameters

MOST_NEEDS = 300_000


def most_left_over(data: Parameters, centre: CentreParameters, j: str, t: str, targets: list[float]) -> float:
    """A limit that every leftover under one minimum lot keeps at the end of period t, and that a whole lot breaks."""
    so_far = set(data.up_to(t))
    needs = np.array(targets) + sum(data.demand[j][s] for s in data.up_to(t)) - data.initial_stock[j]
    for o in data.orders_of(j):
        order, window = data.orders[o], set(data.shipping_cost[o])
        if order.revenue is None and window <= so_far:
            needs = needs + order.quantity
        elif window & so_far:
            needs = np.append(needs, needs + order.quantity)
            needs = needs[np.unique(needs.round(10), return_index=True)[1]]
        if len(needs) > MOST_NEEDS:
            text = Text(
                "The open orders of {product} add up in too many ways for the PuLP model. Round their quantities, or use Solve.",
                product=j,
            )
            raise InvalidProblem([error(text, "products", j)])

    output = centre.batch_output[j]
    batches = batches_for(needs, output)
    taken_from_last_batch = (needs - (batches - 1) * output)[batches > 0]
    return centre.least_batches[j] * output - float(taken_from_last_batch.min(initial=output)) / 2
