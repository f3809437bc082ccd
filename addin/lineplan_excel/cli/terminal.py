"""What the command line shows to a person."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import datetime

from lineplan import Plan, Progress
from lineplan.internal import ClockOutcome, Language, Outcome, Text
from lineplan_excel.pages.page import Content, Style
from lineplan_excel.pages.report import goal
from lineplan_excel.pages.report.blocks import COSTS, MONEY
from lineplan_excel.pages.report.summary import bottleneck, sequence_in_words, status_in_words
from lineplan_excel.pages.words import progress_in_words
from lineplan_excel.workflow import Job


def progress_bar(stack: ExitStack, job: Job) -> Callable[[Progress], None]:
    """A bar on standard error, which goes away when `stack` closes."""
    from tqdm import tqdm

    bar = stack.enter_context(tqdm(total=1, leave=False, bar_format="{bar:20} {n:.0f}/{total:.0f} s  {desc}"))

    def show(progress: Progress) -> None:
        bar.total = min(progress.time_limit, 1e9)
        bar.n = min(progress.seconds, bar.total)
        bar.set_description_str(progress_in_words(progress, job.reading.plant, job.language))

    return show


def plan_lines(plan: Plan, language: Language) -> Iterator[str]:
    yield status_in_words(plan).render(language)
    outcome = plan.outcome
    if outcome is None:
        return
    is_on_the_clock = isinstance(outcome, ClockOutcome)
    facts = goal.facts(plan, outcome) if isinstance(outcome, ClockOutcome) else []
    facts += [(Text("Total cost"), plan.total_cost, MONEY)] * (not is_on_the_clock)
    facts += [(COSTS[kind], cost, MONEY) for kind, cost in plan.costs.items()]
    if plan.current and plan.current.outcome:
        facts += _against(outcome, plan.current.outcome)
    facts += [
        (Text("Sequence"), sequence_in_words(plan), goal.WORDS),
        (Text("Bottleneck"), bottleneck(outcome, plan), goal.WORDS),
    ]
    rejected = [name for name, period in zip(outcome.plant.orders.labels, outcome.shipments, strict=True) if period < 0]
    if rejected and not is_on_the_clock:
        facts.append((Text("Rejected"), Text("{name}", name=rejected), goal.WORDS))
    width = max(24, *(len(label.render(language)) + 2 for label, _, _ in facts))
    for label, value, style in facts:
        if value is not None:
            yield f"  {label.render(language):<{width}}{_shown(value, style, language)}"


def _against(ours: Outcome, theirs: Outcome) -> Iterator[goal.Fact]:
    if isinstance(theirs, ClockOutcome) and ours.plant.has_another_goal:
        label, figure, style = goal.comparisons(theirs)[0]
        yield Text("{figure}, current sequence", figure=label), figure, style
        yield Text("{figure}, current sequence", figure=Text("Total cost")), theirs.total_cost, MONEY
    else:
        yield Text("Current sequence"), theirs.total_cost, MONEY
        yield Text("Saving"), theirs.total_cost - ours.total_cost, MONEY


def _shown(value: Content, style: Style, language: Language) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, int | float):
        if style == goal.GAP:
            return f"{language.number(100 * value, 2)}%"
        return language.number(value, 2 if style == MONEY else 1)
    return value.render(language) if isinstance(value, Text) else str(value)
