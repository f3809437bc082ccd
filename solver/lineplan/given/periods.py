"""Costs a planner's sequence in periods."""

from functools import partial

import numpy as np

from lineplan.data.faults import Fault, error, warning
from lineplan.data.problem import as_planned
from lineplan.data.text import Text
from lineplan.evaluation.breaches import in_period
from lineplan.evaluation.figures import Decisions, Run
from lineplan.evaluation.outcome import Outcome
from lineplan.evaluation.plan import Plan
from lineplan.evaluation.rules import order_rules
from lineplan.explaining.reasons import explain_lots
from lineplan.methods.lots.method import best_lots
from lineplan.methods.search import Search
from lineplan.plant.arrays import Plant


def costed_in_periods(search: Search) -> Plan:
    """The search is only run where there are lots, shipments or policies to choose."""
    plant, runs, faults = search.plant, [], []
    centres = [centre.name for centre in plant.centres]
    for position, given in enumerate(map(as_planned, plant.problem.current_sequence)):
        product = plant.index[given.product]
        if plant.has_need[product]:
            batches = plant.least_batches if plant.has_fixed_quantities else plant.least_lot
            period = 0 if given.period is None else plant.periods.index(given.period)
            centre = 0 if given.work_centre is None else centres.index(given.work_centre)
            runs.append(Run(period, product, int(batches[product]), centre))
        else:
            text = Text("{product} has no need, so it does not run and is left out.", product=given.product)
            faults.append(warning(text, "current_sequence", str(position)))
    outcome = Outcome(plant, Decisions(runs))
    if plant.has_fixed_quantities:
        whole = sorted(run.product for run in runs) == list(plant.may_run.nonzero()[0]) and not outcome.forbidden.any()
        faults += outcome.broken
        return Plan("infeasible" if outcome.broken else "feasible", problems=faults, outcome=outcome if whole else None)
    if broken := [*order_rules(outcome), *_too_late(plant, outcome)]:
        return Plan("infeasible", problems=faults + broken)

    search.run(partial(best_lots, given=outcome.sequences()), None)
    if search.best is None and search.complete:
        return Plan("infeasible", problems=faults + explain_lots(search, outcome.sequences()))
    if search.best is None:
        text = Text("No lot sizes were found for these runs in time. Raise the time limit.")
        return Plan("unknown", problems=[*faults, error(text, "current_sequence")])
    if not search.complete:
        text = Text("The lot sizes for the current sequence are the best found in time. Better ones may exist.")
        faults.append(warning(text, "current_sequence"))
    return Plan("feasible", problems=faults, engine=search.engines.used, outcome=search.best)


def _too_late(plant: Plant, outcome: Outcome) -> list[Fault]:
    missing = (plant.least_made > 0) & (outcome.lots.cumsum(axis=1) == 0)
    faults = []
    for product in np.flatnonzero(missing.any(axis=1)):
        text = Text("{product} is needed, and has no run by then.", product=plant.products[product])
        faults.append(error(in_period(plant, int(missing[product].argmax()), text), "current_sequence"))
    return faults
