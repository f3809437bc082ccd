"""The Summary sheet. Its figures keep their cells from one solve to the next, for the planner's formulas."""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from itertools import groupby

from lineplan import Plan, __version__
from lineplan.internal import UNITS, ClockOutcome, Outcome, Text, in_period
from lineplan_excel.cells.grid import Area
from lineplan_excel.pages.page import Content, Page, Style
from lineplan_excel.pages.report import goal
from lineplan_excel.pages.report.blocks import (
    CENTRED,
    COSTS,
    MOMENT,
    MONEY,
    PERCENT,
    QUANTITY,
    TIME,
    WHOLE,
    Field,
    heading,
    table,
    timed,
)
from lineplan_excel.pages.report.goal import GAP, WORDS, Comparison, Fact
from lineplan_excel.pages.report.load import centre_totals

MOST_IN_SEQUENCE = 60

_LABEL = Style(bold=True)


def status_in_words(plan: Plan) -> Text:
    if isinstance(plan.outcome, ClockOutcome) and plan.outcome.plant.has_another_goal and plan.gap is not None:
        return goal.status(plan, plan.outcome)
    by_time = plan.outcome is not None and plan.outcome.plant.by_setup_time
    if plan.status == "optimal":
        if by_time:
            return Text("Best plan, proved: none is cheaper, and none as cheap has less setup time.")
        return Text("Best plan, proved: none is cheaper.")
    if plan.status == "feasible" and plan.gap is not None:
        return Text(
            "A valid plan, not proved the best. At most {gap}% of what a plan can change could still be saved.",
            gap=round(100 * plan.gap, 2),
        )
    if plan.status == "feasible":
        return Text("Your own sequence, costed. It keeps every rule.")
    if plan.status == "infeasible":
        if plan.total_cost is not None:
            return Text("Your own sequence, costed. It breaks a rule, so it cannot be run as it is.")
        return Text("No plan exists for these data.")
    if plan.status == "invalid":
        return Text("The workbook has errors, so there is no plan.")
    return Text("No plan was found. One may still exist.")


def bottleneck(outcome: Outcome, plan: Plan) -> Text:
    load = plan.load
    if len(outcome.plant.centres) > 1:
        centres = centre_totals(plan)
        if centres["share"].max() > load["utilisation"].fillna(0).max():
            fullest = centres.nlargest(1, "share").iloc[0]
            share = round(100 * fullest["share"], 1)
            return Text("{name}, at {share}% of its working time", name=fullest["work_centre"], share=share)
    if load["utilisation"].notna().any():
        busiest = load.nlargest(1, "utilisation").iloc[0]
        share = round(100 * busiest["utilisation"], 1)
        text = Text("{machine}, at {share}% of its capacity", machine=busiest["machine"], share=share)
        return in_period(outcome.plant, outcome.plant.periods.index(busiest["period"]), text)
    busy = (outcome.setup_time + outcome.processing_time).sum(axis=0)
    if not busy.any():
        return Text("None: no machine spends any time")
    return Text(
        "{machine}, busy for {time} {unit}",
        machine=outcome.plant.machines[busy.argmax()],
        time=round(float(busy.max()), 1),
        unit=UNITS[outcome.plant.problem.capacity_unit],
    )


def sequence_in_words(plan: Plan) -> Content:
    names = plan.sequence
    if not names:
        return Text("Nothing needs to run: the stock covers it all.")
    assert plan.outcome is not None
    if len(plan.outcome.plant.centres) > 1:
        return _runs_by_centre(plan.outcome)
    periods, parts = plan.outcome.plant.periods, []
    for period, runs in groupby(zip(plan.outcome.period, names[:MOST_IN_SEQUENCE], strict=False), lambda run: run[0]):
        parts.append(f"{periods[period]}: " * (len(periods) > 1) + " → ".join(name for _, name in runs))
    listed = "; ".join(parts)
    if len(names) > MOST_IN_SEQUENCE:
        return Text("{names} and {count} more", names=listed, count=len(names) - MOST_IN_SEQUENCE)
    return listed


def _runs_by_centre(outcome: Outcome) -> Text:
    counts = Counter(run.centre for run in outcome.runs)
    listed = "; ".join(f"{centre.name}: {counts[index]}" for index, centre in enumerate(outcome.plant.centres))
    return Text("Runs: {count} ({centres})", count=outcome.run_count, centres=listed)


def summary(page: Page, plan: Plan, now: datetime, problems_sheet: str) -> None:
    outcome = plan.outcome
    page.widths.update({1: 30, 2: 18, 3: 18, 4: 16, 5: 14})
    see = Text("{count}: see the sheet {sheet}.", count=len(plan.problems), sheet=problems_sheet)
    (title, value, style), *others = _leading_facts(plan)
    facts: list[Fact] = [
        (Text("Status"), status_in_words(plan), replace(WORDS, bold=True, colour=_status_colour(plan))),
        (title, value, replace(style, bold=True, size=13)),
        *others,
        (Text("Sequence"), sequence_in_words(plan) if outcome else None, WORDS),
        (Text("Bottleneck"), bottleneck(outcome, plan) if outcome else None, WORDS),
        (Text("Problems"), see if plan.problems else Text("None"), WORDS),
        (Text("Solved on"), now, MOMENT),
        (Text("Solved with"), ", ".join(filter(None, (f"Lineplan {__version__}", plan.engine))), WORDS),
    ]
    for label, value, style in facts:
        row = page.add(label, value)
        page.styles.append((Area(row, 1, row, 1), _LABEL))
        page.widen(1, len(str(page.say(label))) + 2)
        if style.wrap:
            page.wrap_across(row, 2, 5, style)
        else:
            page.styles.append((Area(row, 2, row, 2), replace(style, align="left")))
    if outcome:
        _comparison(page, plan, outcome)
        _choices(page, plan, outcome)
        if len(outcome.plant.centres) > 1:
            _work_centres(page, plan, outcome)
        return
    heading(page, Text("Why"))
    for fault in plan.problems[:5]:
        page.wrap_across(page.add(fault.text), 1, 5, WORDS)


def with_counts(page: Page, counts: Text) -> None:
    """They come last, so that no figure moves."""
    page.add()
    row = page.add(Text("What was read"), counts)
    page.styles.append((Area(row, 1, row, 1), _LABEL))
    page.wrap_across(row, 2, 5, WORDS)


def _leading_facts(plan: Plan) -> list[Fact]:
    """What is made as small as possible, its bound and its gap; on the clock, more after them."""
    if isinstance(plan.outcome, ClockOutcome):
        return goal.facts(plan, plan.outcome)
    return [
        (Text("Total cost"), plan.total_cost, MONEY),
        (Text("No plan costs less than"), plan.bound, MONEY),
        (Text("Gap"), plan.gap, GAP),
    ]


def _status_colour(plan: Plan) -> str:
    return {"optimal": "#1E6B34", "feasible": "#7F6000"}.get(plan.status, "#B3261E")


def _figures(outcome: Outcome, kinds: list[str]) -> list[Comparison]:
    """The goal comes first."""
    setup, *others = (Comparison(COSTS[kind], outcome.costs[kind], MONEY) for kind in kinds)
    unit = UNITS[outcome.plant.problem.capacity_unit]
    setup_time = Comparison(Text("Setup time ({unit})", unit=unit), outcome.total_setup_time, TIME)
    costs = [Comparison(Text("Total cost"), outcome.total_cost, MONEY), setup, setup_time, *others]
    times = goal.comparisons(outcome) if isinstance(outcome, ClockOutcome) else []
    return times + costs if outcome.plant.has_another_goal else costs + times


def _comparison(page: Page, plan: Plan, outcome: Outcome) -> None:
    kinds = [kind for kind in COSTS if kind in plan.costs]
    labels, ours, styles = zip(*_figures(outcome, kinds), strict=True)
    fields = [Field(Text("Figure"), labels), Field(Text("This plan"), ours, MONEY)]
    if plan.current and plan.current.outcome:
        theirs = [each.figure for each in _figures(plan.current.outcome, kinds)]
        savings = [their - our for our, their in zip(ours, theirs, strict=True)]
        shares = [saving / their if their else None for saving, their in zip(savings, theirs, strict=True)]
        fields += [
            Field(Text("Current sequence"), theirs, MONEY),
            Field(Text("Saving"), savings, MONEY),
            Field(Text("Saving (%)"), shares, Style("0.00%") if 0 < abs(shares[0] or 0) < 0.01 else PERCENT),
        ]
    alone = Text("Figures") if isinstance(outcome, ClockOutcome) else Text("Costs")
    heading(page, Text("Against your current sequence") if plan.current else alone)
    area = table(page, fields)
    page.styles += [(Area(row, 2, row, min(4, len(fields))), style) for row, style in enumerate(styles, area.top + 1)]


def _choices(page: Page, plan: Plan, outcome: Outcome) -> None:
    is_open = [
        each.target_stock == "auto" or (each.policy == "auto" and not isinstance(outcome, ClockOutcome))
        for each in outcome.plant.problem.products
    ]
    rows = plan.products[is_open]
    if len(rows):
        heading(page, Text("Policies and targets that Lineplan set"))
        table(
            page,
            [
                Field(Text("Product"), rows["product"]),
                Field(Text("Policy"), rows["policy"], CENTRED),
                Field(Text("Target stock"), rows["target"], QUANTITY),
                Field(Text("Service level"), rows["service_level"], PERCENT),
            ],
        )


def _work_centres(page: Page, plan: Plan, outcome: Outcome) -> None:
    totals, counts = centre_totals(plan), Counter(run.centre for run in outcome.runs)
    extra = Field(timed(Text("Overtime"), outcome), totals["overtime"], TIME)
    if isinstance(outcome, ClockOutcome):
        extra = Field(timed(Text("Working time"), outcome), totals["working_time"], TIME)
    heading(page, Text("By work centre"))
    table(
        page,
        [
            Field(Text("Work centre"), totals["work_centre"]),
            Field(Text("Runs"), [counts[index] for index in range(len(totals))], WHOLE),
            Field(timed(Text("Timetable"), outcome), totals["used"], TIME),
            extra,
            Field(Text("Share of working time"), totals["share"], PERCENT),
        ],
    )
