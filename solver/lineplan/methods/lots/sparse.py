"""Tables of columns in which most places are empty, as where a product cannot run at a work centre."""

from typing import Any

import numpy as np

from lineplan.data.numeric import Bools, Ints
from lineplan.engines.programme import Programme

NEVER, ALWAYS = 0, 1
"""The first two columns, which are fixed at 0 and at 1."""


def new_programme() -> Programme:
    programme = Programme()
    programme.columns([0, 0], [0, 1], lower=[0, 1])
    return programme


def columns_where(
    programme: Programme, where: Bools, cost: Any, upper: Any, *, lower: Any = 0.0, integer: bool = False
) -> Ints:
    """A column for each place that is marked. All other places share NEVER."""
    cost, upper, lower = (np.broadcast_to(each, where.shape)[where] for each in (cost, upper, lower))
    table = np.full(where.shape, NEVER, dtype=np.intp)
    table[where] = programme.columns(cost, upper, lower=lower, integer=integer)
    return table
