"""What the command line shows to a person."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack

from lineplan import Plan, Progress
from lineplan.internal import Language, Text
from lineplan_excel.pages.report.blocks import COSTS
from lineplan_excel.pages.report.summary import bottleneck, sequence_in_words, status_in_words
from lineplan_excel.pages.words import progress_in_words


def progress_bar(stack: ExitStack, language: Language) -> Callable[[Progress], None]:
    """A bar on standard error, which goes away when `stack` closes."""
    from tqdm import tqdm

    bar = stack.enter_context(tqdm(total=1, leave=False, bar_format="{bar:20} {n:.0f}/{total:.0f} s  {desc}"))

    def show(progress: Progress) -> None:
        bar.total = min(progress.time_limit, 1e9)
        bar.n = min(progress.seconds, bar.total)
        bar.set_description_str(progress_in_words(progress, language))

    return show


def plan_lines(plan: Plan, language: Language) -> Iterator[str]:
    yield status_in_words(plan).render(language)
    if plan.outcome is None or plan.total_cost is None:
        return
    facts: list[tuple[Text, object]] = [(Text("Total cost"), language.number(plan.total_cost, 2))]
    facts += [(COSTS[kind], language.number(cost, 2)) for kind, cost in plan.costs.items()]
    if plan.current and plan.current.total_cost is not None:
        facts.append((Text("Current sequence"), language.number(plan.current.total_cost, 2)))
        facts.append((Text("Saving"), language.number(plan.current.total_cost - plan.total_cost, 2)))
    facts += [
        (Text("Sequence"), sequence_in_words(plan)),
        (Text("Bottleneck"), bottleneck(plan.outcome, plan)),
    ]
    outcome = plan.outcome
    if rejected := [
        name for name, period in zip(outcome.plant.orders.names, outcome.shipments, strict=True) if period < 0
    ]:
        facts.append((Text("Rejected"), Text("{name}", name=rejected)))
    width = max(24, *(len(label.render(language)) + 2 for label, _ in facts))
    for label, value in facts:
        yield f"  {label.render(language):<{width}}{value.render(language) if isinstance(value, Text) else value}"
