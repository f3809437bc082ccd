"""How many decimals a figure shows. Its value is never rounded."""

import math
from collections.abc import Iterable
from dataclasses import replace

from lineplan_excel.pages.page import Style, Written

_MOST = 9


def sizes(values: Iterable[Written]) -> list[float]:
    return [abs(value) for value in values if isinstance(value, int | float) and math.isfinite(value)]


def for_quantities(own: list[float], largest: float) -> int:
    """None in a table that reaches the thousands. Otherwise three, or three digits, unless fewer say it all."""
    if largest >= 1000 or not largest:
        return 0
    most = min(_MOST, max(3, 2 - math.floor(math.log10(largest))))
    return next(count for count in range(most + 1) if all(round(size, count) == round(size, most) for size in own))


def for_times(own: list[float]) -> int:
    largest = max(own, default=0)
    return 0 if largest >= 10_000 else 2 if 0 < largest < 10 else 1


def for_a_small_one(size: float, decimals: int) -> int:
    """More than its column has, for a figure that would otherwise look like 0, or a fraction like a small count."""
    if not 1e-6 < size < 10:
        return decimals
    return next((n for n in range(decimals, _MOST) if math.isclose(size, round(size, n), rel_tol=0.05)), _MOST)


def with_decimals(style: Style, decimals: int) -> Style:
    return replace(style, number_format="#,##0" + "." * bool(decimals) + "0" * decimals)
