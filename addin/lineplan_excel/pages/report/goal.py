"""A plan on the clock in words: its goal, its late orders and its finish."""

from datetime import datetime
from typing import NamedTuple

import numpy as np

from lineplan import Plan
from lineplan.internal import ClockOutcome, Outcome, Text, frames
from lineplan_excel.pages.page import Content, Style
from lineplan_excel.pages.report.blocks import MOMENT, MONEY, TIME, timed

Fact = tuple[Text, Content, Style]
"""A label, a value, and how to show it."""

WORDS = Style(align="left", wrap=True)
GAP = Style("0.00%")
HOURS_LATE = Text("Hours late")
_PROVED = {
    "on time": Text("Best plan, proved: none has fewer hours late, and none as punctual is cheaper."),
    "finish": Text("Best plan, proved: none finishes earlier, and none as early is cheaper."),
}
_GOAL_PROVED = {"on time": Text("No plan has fewer hours late."), "finish": Text("No plan finishes earlier.")}


class Comparison(NamedTuple):
    label: Text
    figure: float
    style: Style


def status(plan: Plan, outcome: ClockOutcome) -> Text:
    """Of a solved plan whose goal is not the cost."""
    goal, gap = outcome.jobs.goal, round(100 * (plan.gap or 0), 2)
    if plan.status == "optimal":
        return _PROVED[goal]
    if _is_proved(plan, outcome):
        return Text(
            "{proved} At most {gap}% of the cost that a plan can change could still be saved.",
            proved=_GOAL_PROVED[goal],
            gap=gap,
        )
    if goal == "on time" and not plan.goal_bound:
        return Text("A valid plan, not proved the best. One with no late order was neither found nor ruled out.")
    if goal == "on time":
        return Text("A valid plan, not proved the best. Its hours late could fall by at most {gap}%.", gap=gap)
    return Text("A valid plan, not proved the best. Its time to the finish could fall by at most {gap}%.", gap=gap)


def facts(plan: Plan, outcome: ClockOutcome) -> list[Fact]:
    """The goal's value, bound and gap come first."""
    title, bound, style = {
        "cost": (Text("Goal: least total cost"), Text("No plan costs less than"), MONEY),
        "on time": (Text("Goal: fewest hours late"), Text("No plan has fewer than"), TIME),
        "finish": (timed(Text("Goal: earliest finish"), outcome), Text("No plan finishes before"), TIME),
    }[outcome.jobs.goal]
    is_in_cost = outcome.plant.has_another_goal and plan.status == "feasible" and _is_proved(plan, outcome)
    return [
        (title, outcome.goal_value, style),
        (bound, plan.goal_bound, style),
        (Text("Gap in the cost") if is_in_cost else Text("Gap"), plan.gap, GAP),
        (Text("Late orders"), _late_orders(outcome), WORDS),
        _finish(outcome),
        (Text("Rejected orders"), rejected_orders(outcome) or Text("None"), WORDS),
        (Text("Total cost"), plan.total_cost, MONEY),
    ]


def rejected_orders(outcome: Outcome) -> Text | None:
    names = [name for name, period in zip(outcome.plant.orders.labels, outcome.shipments, strict=True) if period < 0]
    return Text("{name}", name=names) if names else None


def comparisons(outcome: ClockOutcome) -> list[Comparison]:
    """What two plans are compared in besides their costs, the goal first."""
    late = [
        Comparison(HOURS_LATE, float(outcome.hours_late.sum()), TIME),
        Comparison(Text("Late orders"), int(np.count_nonzero(outcome.hours_late)), Style("#,##0")),
    ]
    finish = [Comparison(timed(Text("Finish"), outcome), float(outcome.end.max(initial=0)), TIME)]
    return finish + late if outcome.jobs.goal == "finish" else late + finish


def _is_proved(plan: Plan, outcome: ClockOutcome) -> bool:
    return plan.goal_bound is not None and outcome.goal_value - plan.goal_bound <= 1e-6 * max(1, outcome.goal_value)


def _late_orders(outcome: ClockOutcome) -> Text:
    hours, names = outcome.hours_late, outcome.plant.orders.labels
    late = [names[order] for order in np.argsort(-hours, kind="stable") if hours[order]]
    if not late:
        return Text("None")
    return Text(
        "{count} of {orders}, by {hours} h in all: {names}",
        count=len(late),
        orders=len(names),
        hours=max(0.1, round(float(hours.sum()), 1)),
        names=late,
    )


def _finish(outcome: ClockOutcome) -> Fact:
    end = float(outcome.end.max(initial=0))
    moment: datetime | None = frames.moments(outcome.plant, [0], np.array([end]))[0]
    return (Text("Finish"), moment, MOMENT) if moment else (timed(Text("Finish"), outcome), end, TIME)
