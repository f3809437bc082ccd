"""Excel stores dates and durations as numbers of days, and only the number format tells them from figures."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Literal

from lineplan_excel.cells.grid import Broken, Value

TimeKind = Literal["date", "duration"] | None


@lru_cache(maxsize=1024)
def time_kind_of(number_format: str) -> TimeKind:
    """Whether a number format shows a date, a duration or a plain number."""
    code = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm|a/p', "", number_format.split(";")[0].lower())
    if re.search(r"[dy]", code) or ("m" in code and not re.search(r"[hs\[]", code)):
        return "date"
    return "duration" if re.search(r"[hms]", code) else None


def as_time(number: float, time_kind: TimeKind, epoch: datetime) -> Value:
    try:
        days = timedelta(milliseconds=round(number * 86_400_000))
        return days if time_kind == "duration" else epoch + days if time_kind else number
    except (OverflowError, ValueError):
        return Broken("####")
