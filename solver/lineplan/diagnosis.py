"""Says why a problem has no plan."""

from lineplan.faults import Fault, error
from lineplan.search import Search
from lineplan.text import Text


def explain(search: Search) -> list[Fault]:
    return [error(Text("No sequence keeps within the capacities and avoids the forbidden changeovers."))]
