"""Says why a problem has no plan, in the time that its search has left."""

import time
from collections.abc import Callable, Iterator

from lineplan.data.faults import Fault, error
from lineplan.data.text import Text
from lineplan.evaluation.figures import Sequences
from lineplan.explaining import lots
from lineplan.explaining import tours as tour
from lineplan.methods.search import Search

LEAST_SECONDS, MOST_SECONDS = 0.8, 20.0


def explain(ended: Search) -> list[Fault]:
    text = Text("No plan keeps every rule. With a longer time limit, Lineplan may find out why.")
    return _in_time(ended, _reasons) or [error(text)]


def explain_lots(ended: Search, given: Sequences) -> list[Fault]:
    """Why no lot sizes suit these sequences."""
    text = Text("No lot sizes keep these runs within the capacities and the stock rules.")
    return _in_time(ended, lambda search: lots.limits(search, given)) or [error(text, "current_sequence")]


def _in_time(ended: Search, reasons: Callable[[Search], Iterator[Fault]]) -> list[Fault]:
    faults: list[Fault] = []

    def work(search: Search) -> None:
        for fault in reasons(search):
            faults.append(fault)  # one by one, so that those found in time are kept

    seconds = min(MOST_SECONDS, max(LEAST_SECONDS, ended.deadline - time.monotonic()))
    Search(ended.plant, seconds, "auto", stop=ended.stop).run(work, None)
    return faults.copy()


def _reasons(search: Search) -> Iterator[Fault]:
    yield from tour.explain(search) if search.plant.is_a_tour else lots.limits(search)
    yield from lots.targets(search)
    yield from lots.orders_unmet(search)
