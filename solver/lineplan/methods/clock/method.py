"""Finds the best schedule for orders on the clock."""

import time

from lineplan.methods.clock.clock_data import ClockData
from lineplan.methods.clock.crew import Crew
from lineplan.methods.clock.first_plan import first_schedule
from lineplan.methods.search import Search


def best_schedule(search: Search) -> None:
    if not search.remaining():
        return
    data = ClockData(search.plant)
    first = first_schedule(data)
    search.offer(first)
    crew = Crew(search, data, first, (0.0, 0.0))
    try:
        while crew.is_working and search.remaining():
            time.sleep(0.05)
    finally:
        crew.cancel()
