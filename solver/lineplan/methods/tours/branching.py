"""Chooses what to branch on: one arc, or all arcs from one cluster of nodes to another.

Where changeovers are dear between families, forbidding one arc only moves its use to a like one.
"""

import math

import numpy as np

from lineplan.methods.tours.legs import Legs
from lineplan.methods.tours.relaxation import Flow, Relaxation, Restrictions

WHOLE = 1e-6
MOST_TRIALS = 3
TRIAL_ITERATIONS = 20


class Brancher:
    """Tries a few candidates on the relaxation, and remembers for each how much it raised the bound."""

    def __init__(self, relaxation: Relaxation, legs: Legs) -> None:
        self._relaxation, self._legs = relaxation, legs
        members = {label: frozenset(np.flatnonzero(legs.cluster == label).tolist()) for label in set(legs.cluster)}
        self._members = [members[label] for label in legs.cluster]
        self._gains: dict[tuple[Flow, bool], tuple[float, int]] = {}

    def choose(self, restrictions: Restrictions, room: float) -> tuple[Flow, float] | None:
        """A flow whose value is not whole, and that value. Gains above `room` are all as good."""
        relaxation, candidates = self._relaxation, self._fractional()
        if not candidates:
            return None
        bound, least = relaxation.bound, 1e-3 * min(room, 100 * relaxation.unit)
        untried = [flow for flow in candidates if (flow, True) not in self._gains or (flow, False) not in self._gains]
        untried.sort(key=lambda flow: abs(candidates[flow] % 1 - 0.5) - 0.3 * isinstance(flow, tuple))

        def score(flow: Flow) -> float:
            part = candidates[flow] % 1
            gains = (self._gains[flow, up][0] * (1 - part if up else part) for up in (False, True))
            return math.prod(max(least, min(gain, room)) for gain in gains)

        known = sorted((flow for flow in candidates if flow not in untried), key=score, reverse=True)
        trials = [flow for flow in known[:2] if self._gains[flow, True][1] < 3] + untried
        for flow in trials[: MOST_TRIALS * (2 if len(restrictions) < 4 else 1)]:
            for up in (False, True):
                sides = child_sides(restrictions, flow, candidates[flow], up)
                gain = relaxation.estimate(flow, sides, TRIAL_ITERATIONS) - bound
                self.note(flow, candidates[flow], up, min(gain, room))
            known.append(flow)
        best = max(known, key=score)
        return best, candidates[best]

    def note(self, flow: Flow, value: float, up: bool, gain: float) -> None:
        rate = min(max(gain, 0), 1e6 * self._relaxation.unit) / max(1 - value % 1 if up else value % 1, WHOLE)
        mean, count = self._gains.get((flow, up), (0.0, 0))
        self._gains[flow, up] = (mean + (rate - mean) / min(count + 1, 4), count + 1)

    def _fractional(self) -> dict[Flow, float]:
        relaxation = self._relaxation
        used = (relaxation.use > WHOLE) & (relaxation.held < self._legs.size**2)
        flows: dict[Flow, float] = dict(zip(relaxation.held[used].tolist(), relaxation.use[used].tolist(), strict=True))
        for tail, head, value in zip(*(each.tolist() for each in relaxation.arcs_used()), strict=True):
            between = (self._members[tail], self._members[head])
            if len(between[0]) + len(between[1]) > 2:
                flows[between] = flows.get(between, 0.0) + value
        return {flow: value for flow, value in flows.items() if WHOLE < value % 1 < 1 - WHOLE}


def child_sides(restrictions: Restrictions, flow: Flow, value: float, up: bool) -> tuple[float, float]:
    lower, upper = restrictions.get(flow, (0, np.inf))
    return (math.ceil(value), upper) if up else (lower, math.floor(value))
