"""Time, storage and making ahead as the causes of a refusal or a rejection. Following the advice must help."""

from dataclasses import replace

import pytest

from lineplan import Machine, Order, Period, Problem, Product, evaluate, solve
from lineplan.explaining import make_ahead, reasons

WEEKS = [Period(f"W{number}", working_time=100) for number in range(1, 5)]


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(reasons, "MOST_SECONDS_FOR_REJECTIONS", 30.0)


def idle_line(quantity, revenue=None, **own):
    """It makes 100 a week. B is made to order too, and is never the cause."""
    products = [Product("A", policy="MTO", **own), Product("B", policy="MTO", demand={"W1": 5})]
    order = Order("Big", "A", quantity, "W4", revenue=revenue)
    return Problem(products, [Machine("M", processing_time=1, processing_cost=1)], periods=WEEKS, orders=[order])


def about_make_ahead(plan):
    found = (fault for fault in plan.problems if fault.where[-1:] == ("make_ahead",))
    return [(fault.severity, fault.where[1], fault.text.values["periods"]) for fault in found]


@pytest.mark.parametrize(("quantity", "limit", "least"), [(150, None, 1), (250, None, 2), (350, 1, 3)])
def test_a_refusal_names_the_least_make_ahead_that_gives_a_plan(quantity, limit, least):
    plan = solve(idle_line(quantity, make_ahead=limit))
    assert (plan.status, about_make_ahead(plan)) == ("infeasible", [("error", "A", least)])
    assert "Make ahead" in plan.problems[0].message
    assert solve(idle_line(quantity, make_ahead=least)).status == "optimal"


def test_given_runs_that_must_be_too_early_are_costed_and_named():
    plan = evaluate(idle_line(150), [("W1", "B"), ("W3", "A"), ("W4", "A")])
    assert (plan.status, plan.total_cost) == ("feasible", pytest.approx(155))
    assert [fault.where for fault in plan.problems if "made ahead" in fault.message] == [("current_sequence", "1")]


def test_a_refusal_that_no_make_ahead_would_mend_does_not_name_it():
    plan = solve(idle_line(450))
    assert (plan.status, about_make_ahead(plan)) == ("infeasible", [])


@pytest.mark.parametrize("arcs", [make_ahead.MOST_ARCS_TO_REPLAN, 0])
@pytest.mark.parametrize(
    ("quantity", "revenue", "warned"), [(150, 1e6, [("warning", "A", 1)]), (150, 149, []), (450, 1e6, [])]
)
def test_a_rejection_is_warned_of_only_where_make_ahead_is_its_cause(quantity, revenue, warned, arcs, monkeypatch):
    monkeypatch.setattr(make_ahead, "MOST_ARCS_TO_REPLAN", arcs)
    plan = solve(idle_line(quantity, revenue))
    assert (plan.status, plan.costs["rejected"], about_make_ahead(plan)) == ("optimal", revenue, warned)


def test_the_product_in_the_way_of_a_rejected_order_is_named():
    products = [Product("Fresh", policy="MTO"), Product("Other", policy="MTO", demand={"W4": 60})]
    machine = Machine("M", processing_time=1)
    order = Order("Big", "Fresh", 100, "W4", revenue=1e6)
    products[0] = replace(products[0], maximum_stock=0)
    plan = solve(Problem(products, [machine], periods=WEEKS, orders=[order]))
    assert about_make_ahead(plan) == [("warning", "Other", 1)] and "rejecting Big" in plan.problems[0].message


def test_the_work_centres_and_products_that_are_short_of_time_are_named():
    products = [Product(name, demand={"W1": amount}) for name, amount in (("A", 150), ("B", 60), ("C", 10))]
    rates = {"North": {"A": 60}, "South": {"A": 60, "B": 60}, "East": {"C": 60}}
    machines = [Machine(f"{name} filler", work_centre=name, processing_rate=own) for name, own in rates.items()]
    plan = solve(Problem(products, machines, periods=WEEKS))
    assert plan.status == "infeasible"
    assert any("Period W1: There is too little time at North, South for A, B. " in f.message for f in plan.problems)


def test_storage_is_named_with_the_amount_that_gives_a_plan():
    def shed(limit):
        periods = [replace(week, storage_limit=limit) for week in WEEKS]
        return Problem([Product("A", demand={"W4": 150})], [Machine("M", processing_time=1)], periods=periods)

    (fault,) = (each for each in solve(shed(30)).problems if each.where[-1:] == ("storage_limit",))
    assert fault.message.startswith("Period W3: All stock together ends 20 above the storage limit")
    assert solve(shed(50)).status == "optimal"
