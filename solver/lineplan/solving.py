"""The library's two entry points: find the best plan, or cost a given sequence."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from lineplan.checks.basics import choice
from lineplan.checks.preparing import check_time_limit, prepare
from lineplan.data.faults import Fault, InvalidProblem, error, warning
from lineplan.data.problem import Problem, Run
from lineplan.data.text import Text
from lineplan.engines.choice import SOLVERS
from lineplan.evaluation.plan import Plan
from lineplan.explaining.reasons import explain
from lineplan.given import costed
from lineplan.methods.lots.method import best_plan
from lineplan.methods.search import Progress, Search
from lineplan.methods.tours.method import best_sequence

DEFAULT_TIME_LIMIT = 30.0
MOST_SECONDS_FOR_CURRENT = 10.0


def solve(
    problem: Problem,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    solver: str = "auto",
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Plan:
    """Find the cheapest plan within `time_limit` seconds. Ctrl-C gives the best one so far.

    `solver` is `auto`, `CBC` or `HiGHS`. `progress` and `stop` are called a few times a second, on the caller's
    thread. Once `stop` gives True, the search ends as it does for Ctrl-C.
    Raises `InvalidProblem` for bad data; a problem that has no plan gives the status `infeasible`.
    """
    started = time.monotonic()
    solver = next((name for name in SOLVERS if name.lower() == solver.lower()), solver)
    if faults := [*choice(solver, SOLVERS, "settings", "solver"), *check_time_limit(time_limit)]:
        raise InvalidProblem(faults)
    plant, faults = prepare(problem)
    search = Search(plant, time_limit, solver, started, stop)
    current = None
    if problem.current_sequence:
        costing = Search(plant, min(time_limit / 4, MOST_SECONDS_FOR_CURRENT), solver, stop=stop)
        current = costed(costing, problem.current_sequence)
        faults += [_about_current(fault) for fault in current.problems]
        search.interrupted = costing.interrupted
        if current.outcome is not None:
            search.offer(current.outcome.decisions)
        else:
            current = None
    if not search.interrupted:
        search.run(best_sequence if plant.is_a_tour else best_plan, progress)
    return _conclude(search, faults, current)


def evaluate(
    problem: Problem,
    sequence: Sequence[Run],
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    stop: Callable[[], bool] | None = None,
) -> Plan:
    """Cost the products in the given order. With several periods, give each run as `(period, product)`.

    Lots, shipments and policies that are open are chosen as well as they can be within `time_limit` seconds.
    The status is `feasible`, or `infeasible` with the rules that the order breaks in `problems`. Where
    quantities are fixed, an order that only overloads a machine still has its costs.
    """
    if faults := check_time_limit(time_limit):
        raise InvalidProblem(faults)
    plant, faults = prepare(replace(problem, current_sequence=list(sequence)))
    plan = costed(Search(plant, time_limit, "auto", stop=stop), sequence)
    return replace(plan, problems=faults + plan.problems)


def _about_current(fault: Fault) -> Fault:
    if fault.severity == "warning":
        return fault
    text = Text("The current sequence cannot be run. {why} Correct it to compare it.", why=fault.text)
    return warning(text, "current_sequence")


def _conclude(search: Search, faults: list[Fault], current: Plan | None) -> Plan:
    faults = faults + [warning(text, "settings", "solver") for text in search.engines.notices]
    best = search.best
    if best is None and search.complete:
        return Plan("infeasible", problems=explain(search) + faults, current=current)
    if search.failure:
        faults.append(Fault("warning" if best else "error", search.failure.text))
    elif search.interrupted and not search.complete:
        faults.append(Fault("warning" if best else "error", Text("The search was stopped before its end.")))
    elif best is None:
        text = Text("No plan was found in {seconds} seconds. Raise the time limit.", seconds=search.time_limit)
        faults.append(error(text, "settings", "time_limit"))
    if best is None:
        return Plan("unknown", problems=faults, current=current)
    return Plan(
        "optimal" if search.complete else "feasible",
        bound=best.total_cost if search.complete else float(min(search.bound, best.total_cost)),
        gap=search.gap(),
        problems=faults,
        current=current,
        outcome=best,
    )
