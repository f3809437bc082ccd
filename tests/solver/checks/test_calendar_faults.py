"""What is wrong with calendars, and with orders on the clock."""

from dataclasses import replace
from datetime import date, datetime, time

import pytest

from lineplan import Downtime, InvalidProblem, Machine, Order, Period, Problem, Product, Shift
from lineplan.checks.preparing import prepare

MONDAY, FRIDAY, NEXT_MONDAY = date(2027, 3, 1), date(2027, 3, 5), date(2027, 3, 8)
DAYS = Shift(range(5), time(6), time(14))
ORDER = Order("O1", "A", 5, FRIDAY)
ON_THE_CLOCK = Problem([Product("A")], [Machine("Mixer", work_centre="East")], orders=[ORDER], start=MONDAY)
WEEKS = [Period("W1", start=MONDAY), Period("W2", start=NEXT_MONDAY)]
IN_WEEKS = {"periods": WEEKS, "start": None, "orders": []}


def faults(**changes):
    try:
        return prepare(replace(ON_THE_CLOCK, **changes))[1]
    except InvalidProblem as invalid:
        return invalid.problems


def order(**changes):
    return {"orders": [replace(ORDER, **changes)]}


@pytest.mark.parametrize(
    ("changes", "where", "words"),
    [
        ({"plan_by": "moon", "orders": []}, "settings plan_by", "moon"),
        ({"goal": "speed"}, "settings goal", "speed"),
        ({"start": "soon"}, "settings start", "soon"),
        ({"end": 5}, "settings end", "date"),
        ({"start": None}, "settings start", "need a Start"),
        ({"end": date(2027, 2, 28)}, "settings end", "not after its start"),
        ({"shifts": [replace(DAYS, work_centre="Eats")]}, "shifts 0 work_centre", "East"),
        ({"shifts": [DAYS, replace(DAYS, days=[])]}, "shifts 1 days", "needs its days"),
        ({"shifts": [replace(DAYS, days=[7])]}, "shifts 0 days", "needs its days"),
        ({"shifts": [replace(DAYS, days=3)]}, "shifts 0 days", "needs its days"),
        ({"shifts": [replace(DAYS, start=6)]}, "shifts 0 start", "not a time of day"),
        ({"shifts": [replace(DAYS, end="14:00")]}, "shifts 0 end", "not a time of day"),
        ({"downtime": [Downtime(MONDAY, MONDAY, work_centre="West")]}, "downtime 0 work_centre", "West"),
        ({"downtime": [Downtime("Easter", FRIDAY)]}, "downtime 0 start", "Easter"),
        ({"downtime": [Downtime(MONDAY, None)]}, "downtime 0 end", "date"),
        ({"downtime": [Downtime(FRIDAY, date(2027, 3, 4))]}, "downtime 0 end", "not after its start"),
        (order(late_cost_per_hour=-1), "orders O1 late_cost_per_hour", "negative"),
        (order(release="W1"), "orders O1 release", "W1"),
        (order(release=float("nan")), "orders O1 release", "number"),
        (order(latest="later"), "orders O1 latest", "later"),
        (order(due="W9") | {"plan_by": "clock"}, "orders O1 due", "W9"),
        (IN_WEEKS | {"start": MONDAY}, "settings start", "The periods say"),
        (IN_WEEKS | {"end": FRIDAY}, "settings end", "The periods say"),
        (IN_WEEKS | {"periods": [Period("W1", start=MONDAY, end="Friday")]}, "periods W1 end", "Friday"),
        (IN_WEEKS | {"periods": [Period("W1", start=FRIDAY, end=MONDAY)]}, "periods W1 end", "not after its start"),
        (IN_WEEKS | {"periods": [WEEKS[0], Period("W2")], "shifts": [DAYS]}, "periods W2 start", "need a Start"),
        (IN_WEEKS | {"periods": WEEKS[:1], "shifts": [DAYS]}, "periods W1 end", "needs an End"),
        ({"orders": [], "shifts": [DAYS]}, "settings end", "needs an End"),
    ],
)
def test_an_error_names_its_place(changes, where, words):
    (fault,) = faults(**changes)
    assert (fault.severity, " ".join(fault.where)) == ("error", where)
    assert words in fault.message


@pytest.mark.parametrize(
    ("changes", "where", "words"),
    [
        (
            {"products": [Product("A", holding_cost=1, policy="auto")]} | order(late_cost=2),
            "settings plan_by",
            "Holding cost, Late cost",
        ),
        ({"products": [Product("A", make_ahead=0)]}, "settings plan_by", "Make ahead"),
        (IN_WEEKS | order(due="W1") | {"plan_by": "clock"}, "settings plan_by", "the periods of demand"),
        (order(revenue=100), "orders O1 late_cost_per_hour", "late for free: O1"),
        (IN_WEEKS | {"goal": "finish"}, "settings goal", "only on the clock"),
        (IN_WEEKS | order(due="W1", release=MONDAY), "orders O1 release", "only on the clock"),
        (IN_WEEKS | order(due="W1", late_cost_per_hour=3), "orders O1 late_cost_per_hour", "only on the clock"),
    ],
)
def test_a_warning_names_its_place(changes, where, words):
    (fault,) = faults(**changes)
    assert (fault.severity, " ".join(fault.where)) == ("warning", where)
    assert words in fault.message


@pytest.mark.parametrize(
    "changes",
    [
        {"shifts": [DAYS, replace(DAYS, work_centre="*")], "downtime": [Downtime(FRIDAY, FRIDAY)]},
        {"end": MONDAY},
        order(release=datetime(2027, 3, 2, 9), latest=date.max),
        order(revenue=100, latest=FRIDAY),
        order(revenue=100, late_cost_per_hour=1),
        order(revenue=100) | {"goal": "on time"},
        order(due=None) | {"plan_by": "clock", "goal": "cost"},
        order(due=-30, release=60) | {"plan_by": "clock", "start": None},
        IN_WEEKS | {"shifts": [DAYS]},
    ],
)
def test_sound_data_has_no_fault(changes):
    assert faults(**changes) == []
