"""Setups in outline: a product, and its family, must be changed to before it runs. This alone gives a bound."""

from typing import NamedTuple

import numpy as np

from lineplan.data.numeric import Bools, Floats, Ints
from lineplan.engines.programme import Programme
from lineplan.methods.lots.lot_data import LotData


class Charges(NamedTuple):
    """Columns that stand for changeovers, and what each weighs. The final changeover's step is NONE."""

    column: Ints
    weight: Floats
    period: Ints
    step: Ints


class Outline:
    """Columns are `[period, product]` or `[period, family]`. The last state is that of no product."""

    def __init__(self, programme: Programme, data: LotData, runs: Ints, skips: Bools) -> None:
        self.members = ~skips[:-1] & (data.most_batches > 0)
        self._sources = ~skips[:-1] & ((data.most_batches > 0) | (np.arange(data.size) == data.initial))
        found = (np.flatnonzero(self.members & (data.cluster == label)) for label in np.unique(data.cluster))
        self.families = [members for members in found if len(members) > 1]
        self.state = programme.columns(np.zeros((data.periods + 1, data.size + 1)), 1)
        self.entry = programme.columns(np.zeros((data.periods, data.size)), self.members)
        self.family_entry = programme.columns(np.zeros((data.periods, len(self.families))))
        for period in range(data.periods):
            for family, members in enumerate(self.families):
                ways_in = [(self.state[period, members], 1), (self.family_entry[period, family], 1)]
                for product in members:
                    programme.row([*ways_in, (runs[product, period], -1)], lower=0)

    def stand_alone(self, programme: Programme, data: LotData, runs: Ints, skips: Bools) -> None:
        """The rows that a network would imply. With no setup to start from, the line may start from any."""
        if not skips[data.initial]:
            programme.equal([(self.state[0, data.initial], 1)], 1)
        for period in range(data.periods):
            now, following = self.state[period], self.state[period + 1]
            programme.equal([(now, 1)], 1)
            for product in range(data.size):
                entry = self.entry[period, product]
                programme.row([([now[product], entry, following[product]], [1, 1, -1])], lower=0)
                if self.members[product]:
                    programme.row([([now[product], entry, runs[product, period]], [1, 1, -1])], lower=0)
                    programme.row([([runs[product, period], entry], [1, -1])], lower=0)

    def charges(self, matrix: Floats) -> Charges:
        """The least way into each product, and the least that coming from another family adds to it."""
        ways = np.where(self._sources[:, None] & ~np.eye(len(self.members), dtype=bool), matrix[:-1, :-1], np.inf)
        least = np.nan_to_num(ways.min(axis=0), posinf=0)
        extras = [
            np.delete(ways[:, members] - least[members], members, 0).min(initial=np.inf) for members in self.families
        ]
        weights = np.append(least, np.nan_to_num(extras, posinf=0))
        columns = np.hstack([self.entry, self.family_entry])
        period, step = np.indices(columns.shape).reshape(2, -1)
        return Charges(columns.ravel(), weights[step], period, step)
