"""Finds the closest plan. Fixed runs and final setups are given up only where no plan is found that keeps them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from lineplan.closest.search import Allowance, Hunt
from lineplan.closest.shortfalls import Missing
from lineplan.data.faults import Fault, warning
from lineplan.data.problem import Problem, as_planned
from lineplan.data.text import Text
from lineplan.evaluation.outcome import Outcome
from lineplan.evaluation.plan import Closest, Plan
from lineplan.methods.search import Progress, Search
from lineplan.plant.arrays import Plant


def closest_plan(ended: Search, progress: Callable[[Progress], None] | None) -> Closest | None:
    """In the time that is left to a search which has proved that there is no plan."""
    plant, allowance = ended.plant, Allowance(ended, progress)
    for problem, faults in _concessions(plant.problem):
        conceded = plant if problem is plant.problem else Plant(problem)
        hunt = Hunt(conceded, allowance)
        hunt.run()
        if hunt.best is None:
            continue
        shortfalls = Missing(conceded, hunt.best).shortfalls()
        if not (shortfalls or faults) and plant.jobs is not None:
            text = Text(
                "The closest plan falls short of nothing, because it may ship orders from target stock, "
                "and make a product's stock in several runs."
            )
            faults = [warning(text)]
        _drop_unpriced_costs(plant, hunt.best)
        return Closest(Plan("infeasible", problems=faults, outcome=hunt.best), shortfalls, hunt.proved and not faults)
    return None


def _concessions(problem: Problem) -> Iterator[tuple[Problem, list[Fault]]]:
    """The last has a plan whatever the data: to run nothing."""
    choices: list[tuple[Problem, list[Fault]]] = [(problem, [])]
    if problem.final_setup or any(centre.final_setup for centre in problem.work_centres):
        centres = [replace(centre, final_setup=None) for centre in problem.work_centres]
        text = Text("The closest plan leaves out the final setup, since no plan was found that reaches it.")
        choices.append((replace(problem, final_setup=None, work_centres=centres), [warning(text)]))
    yield from choices
    rows = [as_planned(run) for run in problem.current_sequence]
    if any(row.fixed for row in rows):
        freed = [replace(row, fixed=False) for row in rows]
        text = Text("The closest plan does not keep the fixed runs, since no plan was found that can.")
        for each, faults in choices:
            yield replace(each, current_sequence=freed), [*faults, warning(text, "current_sequence")]


def _drop_unpriced_costs(plant: Plant, outcome: Outcome) -> None:
    """Falling short costs nothing here, and a cost of 0 would suggest that the plant has a price for it."""
    kinds = {"backlog": plant.may_backlog, "below_target": plant.soft, "rejected": plant.orders.optional}
    for kind in (kind for kind, is_priced in kinds.items() if not is_priced.any()):
        outcome.costs.pop(kind, None)
        outcome.period_costs.pop(kind, None)
