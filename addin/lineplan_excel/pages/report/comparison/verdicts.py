"""How a scenario stands to the base, and whether the difference can be trusted."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lineplan import Plan
from lineplan.internal import ClockOutcome, Language, Text
from lineplan_excel.pages.page import Style
from lineplan_excel.pages.report import goal
from lineplan_excel.pages.report.blocks import MONEY
from lineplan_excel.reading.what_if.changes import Change

_STATUS = {
    "optimal": Text("Best, proved"),
    "feasible": Text("Not proved"),
    "infeasible": Text("No plan exists"),
    "unknown": Text("None found"),
}


class Case(NamedTuple):
    name: str
    plan: Plan
    changes: Sequence[Change] = ()


class Measure(NamedTuple):
    """What a plan makes as small as it can, and by how much a better plan might still lower it."""

    label: Text
    value: float
    style: Style
    slack: float


def verdict(plan: Plan, base: Plan) -> Text | None:
    """What must be known before a scenario's figures are held against those of the base."""
    if plan.closest:
        missing = round(sum(each.quantity for each in plan.closest.shortfalls), 1)
        return Text("The closest plan is {quantity} short, so its cost cannot be compared.", quantity=missing)
    if plan.outcome is None:
        return next((fault.text for fault in plan.problems if fault.severity == "error"), None)
    if plan is base or base.outcome is None:
        return None
    theirs = {str(each.label): each for each in _measures(base)}
    doubtful = [
        ours.label
        for ours in _measures(plan)
        if (other := theirs.get(str(ours.label))) and abs(ours.value - other.value) < ours.slack + other.slack
    ]
    if doubtful:
        return Text("{figures}: the difference is smaller than the gaps, so it may not be real.", figures=doubtful)
    return None


def headline(plan: Plan, base: Plan) -> tuple[Measure, float | None] | None:
    """The plan's figure for what the base is judged by, and its difference from the base."""
    ours, theirs = _measures(plan), _measures(base)
    if not ours or not theirs:
        return (ours[-1], None) if ours else None
    same = next((each for each in ours if str(each.label) == str(theirs[0].label)), None)
    return same and (same, None if plan is base else same.value - theirs[0].value)


def status(plan: Plan) -> Text:
    return _STATUS[plan.status]


def overview_lines(cases: Sequence[Case], language: Language) -> Iterator[str]:
    """The top of the Comparison sheet, for the terminal."""
    base, width = cases[0].plan, max(len(case.name) for case in cases) + 2
    for case in cases:
        words = [status(case.plan).render(language)]
        if found := headline(case.plan, base):
            measure, difference = found
            figure = f"{measure.label.render(language)}: {language.number(measure.value, 2)}"
            if difference is not None:
                figure += f" ({'-' if round(difference, 2) < 0 else '+'}{language.number(abs(difference), 2)})"
            words.append(figure)
        if text := verdict(case.plan, base):
            words.append(text.render(language))
        yield f"{case.name:<{width}}{'. '.join(words)}"


def _measures(plan: Plan) -> list[Measure]:
    """The goal comes first."""
    outcome = plan.outcome
    if outcome is None:
        return []
    measures = [Measure(Text("Total cost"), outcome.total_cost, MONEY, _slack(outcome.total_cost, plan.bound))]
    if isinstance(outcome, ClockOutcome) and outcome.plant.has_another_goal:
        label, value, style = goal.comparisons(outcome)[0]
        measures.insert(0, Measure(label, value, style, _slack(value, plan.goal_bound)))
    return measures


def _slack(value: float, bound: float | None) -> float:
    slack = value - (bound or 0)
    return slack if slack > 1e-6 * max(1, value) else 0.0
