"""Repeats the forward pass. What one pass leaves short, the next makes earlier and keeps time free for."""

from collections.abc import Callable, Iterator

import numpy as np

from lineplan.evaluation.outcome import Outcome
from lineplan.methods.lots.first_plan.aims import Aim
from lineplan.methods.lots.first_plan.forward import Guide, Layout, Pass
from lineplan.methods.lots.lot_data import LotData
from lineplan.methods.lots.ordering import by_cost
from lineplan.plant.arrays import Plant

LOTS = 6_000
"""Products times periods that the passes of one series go through together, within the two limits below."""
FEWEST_PASSES, MOST_PASSES = 3, 12
THRIFTS = (1.0, 0.0)
PRICE_STEP = 0.3
"""How much dearer scarce time gets with each pass, as a share of what the plan costs per unit of time."""


def forward_plans(plant: Plant, data: LotData, aim: Aim, remaining: Callable[[], float]) -> Iterator[Outcome]:
    """The valid plans among the passes."""
    layout = Layout(data, [by_cost(centre) for centre in data.centres], plant.by_centre("batch_length"))
    can_run = np.array([centre.can_run for centre in data.centres])
    for thrift in THRIFTS:
        guide = Guide(np.zeros(aim.due.shape), aim.due.copy(), np.zeros((len(data.centres), data.periods)), thrift)
        for _ in range(min(max(LOTS // aim.due.size, FEWEST_PASSES), MOST_PASSES)):
            attempt = Pass(data, layout, aim, guide)
            for period in range(data.periods):
                if not remaining():
                    return
                attempt.fill(period)
            outcome = Outcome(plant, aim.decisions(attempt.runs))
            if not outcome.broken:
                yield outcome
            short = (attempt.missing > 0) | (attempt.lacking * layout.penalty[:, None] > 0)
            if not short.any():
                break
            _bring_forward(guide, aim, attempt)
            time_cost = (outcome.total_cost or 1.0) / (outcome.span.sum() or 1.0)
            guide.time_price += PRICE_STEP * time_cost * (can_run @ short)


def _bring_forward(guide: Guide, aim: Aim, attempt: Pass) -> None:
    """Asks the period before for what each period was short of, as far as that may be made ahead."""
    made = attempt.made[:, :-1]
    for goal, base, short in (
        (guide.firm, np.maximum(made, aim.owed[:, :-1]), attempt.missing[:, 1:]),
        (guide.wanted, made, attempt.lacking[:, 1:]),
    ):
        raised = np.maximum(goal[:, :-1], np.minimum(base + short, aim.allowed[:, :-1]))
        goal[:, :-1] = np.where(short > 0, raised, goal[:, :-1])
