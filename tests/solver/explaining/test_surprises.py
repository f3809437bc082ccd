"""Plans that keep the rules and would surprise are warned of, and refusals name the cause in the data."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from lineplan import FORBIDDEN, Machine, Order, Period, Problem, Product, WorkCentre, evaluate, solve

WEEKS = [Period("W1"), Period("W2")]


def said(plan, words):
    return [fault for fault in plan.problems if words in fault.message]


def grades(direct, **bridge):
    """A and C run in both weeks, and B, which lies between them, is needed only in the second."""
    each = {"W1": 50, "W2": 50}
    products = [
        Product("A", policy="MTO", demand=each),
        Product("B", demand={"W2": 200}, holding_cost=1, **bridge),
        Product("C", policy="MTO", demand=each),
    ]
    costs = {"*": {"*": 10}, "A": {"C": direct}, "C": {"A": direct}}
    return Problem(products, [Machine("M")], periods=WEEKS, setup_cost=costs, initial_setup="A")


@pytest.mark.parametrize("direct", [FORBIDDEN, 900])
def test_a_token_run(direct):
    plan = solve(grades(direct))
    (fault,) = plan.problems
    assert fault.message.startswith("Period W1: A run of only 1 of B gets round the changeover from A to C.")
    assert (fault.where, plan.total_cost) == (("products", "B", "minimum_lot"), 41)


@pytest.mark.parametrize("problem", [grades(10), grades(900, minimum_lot=20), grades(900, batch_size=2)])
def test_a_run_that_was_asked_for_is_no_token(problem):
    plan = solve(problem)
    assert (plan.status, plan.problems) == ("optimal", [])


def test_a_token_run_that_brings_a_changeover_forward():
    weeks = [Period(name, working_time=100) for name in ("W1", "W2")]
    products = [Product("A"), Product("B", demand={"W2": 90}, holding_cost=1)]
    machine = Machine("M", processing_time=1, setup_time={"*": {"*": 50}})
    (fault,) = solve(Problem(products, [machine], periods=weeks, initial_setup="A")).problems
    assert fault.message.startswith("Period W1: A run of only 1 of B brings its changeover forward")


def made_at_5(**fields):
    return Problem(
        [Product("A", demand={"W1": 10, "W2": 10}, **fields)], [Machine("M", processing_cost=5)], periods=WEEKS
    )


@pytest.mark.parametrize(
    ("field", "cost", "others", "short"),
    [
        ("below_target_cost", 2, {"target_stock": 30}, 30),
        ("backlog_cost", 3, {}, 10),
        ("waiting_cost", 2, {"target_stock": 30, "policy": "auto"}, 30),
    ],
)
def test_a_shortage_that_is_cheaper_than_making(field, cost, others, short):
    (fault,) = solve(made_at_5(**{field: cost}, **others)).problems
    assert fault.where == ("products", "A", field)
    assert f"ends the plan {short} short" in fault.message and f"{cost}, is less than the 5 " in fault.message
    assert solve(made_at_5(**{field: 8}, **others)).problems == []


@pytest.mark.parametrize("policy", ["MTO", "auto"])
def test_a_waiting_cost_with_only_orders(policy):
    product = Product("A", policy=policy, waiting_cost=3)
    problem = Problem([product], [Machine("M")], orders=[Order("o", "A", 5)])
    (fault,) = solve(problem).problems
    assert fault.where == ("products", "A", "waiting_cost") and "is never paid" in fault.message
    assert solve(replace(problem, products=[replace(product, demand=1)])).problems == []


def short_days(setup=0, capacity=None, working_time=480, **fields):
    days = [Period(f"D{day}", working_time=working_time) for day in (1, 2, 3)]
    products = [Product("A", demand={"D3": 10}, family="light"), Product("B", demand={"D3": 10}, **fields)]
    products.append(Product("C", demand={"D3": 10}, family="light"))
    times = {"*": {"*": setup}, "light": {"light": 1}}
    return Problem(products, [Machine("M", processing_time=1, capacity=capacity)], periods=days, setup_time=times)


@pytest.mark.parametrize(
    ("problem", "words", "where"),
    [
        (short_days(batch_size=500), "One batch of B takes 500 minutes, longer than any period", "batch_size"),
        (short_days(minimum_lot=600), "The minimum lot of B takes 600 minutes, longer than any period", "minimum_lot"),
        (
            short_days(0, 90, None, batch_size=100),
            "100 minutes on M, longer than its whole capacity of 90",
            "batch_size",
        ),
        (short_days(500), "The changeover from A to B takes 500 minutes, longer than any period", "B"),
        (short_days(480), "A to B, with the smallest run after it, takes 481 minutes, longer than any period", "B"),
    ],
)
def test_what_is_too_long_is_named(problem, words, where):
    plan = solve(problem)
    (fault,) = said(plan, "longer than")
    assert (plan.status, fault.where[-1]) == ("infeasible", where) and words in fault.message


def test_a_minimum_run_time_that_is_too_long():
    problem = replace(
        short_days(),
        machines=[Machine("M", processing_time=1, work_centre="X")],
        work_centres=[WorkCentre("X", minimum_run_time=500)],
    )
    assert {fault.where for fault in said(solve(problem), "longer than")} == {("work_centres", "X", "minimum_run_time")}


def test_plain_overload_blames_no_length():
    plan = solve(short_days(1, working_time=5))
    assert plan.status == "infeasible" and not said(plan, "longer than")


def test_a_bridge_is_not_offered_where_it_would_not_do():
    products = [Product("A", demand=1), Product("B"), Product("C", demand=1)]
    costs = {"*": {"*": 1}, "A": {"C": FORBIDDEN}, "C": {"A": FORBIDDEN}}
    machine = Machine("M", capacity=5, processing_time={"A": 1, "B": 9, "C": 1})
    plan = solve(Problem(products, [machine], setup_cost=costs))
    assert plan.status == "infeasible" and not said(plan, "no need")


def dated(orders, **fields):
    """A takes an hour a unit, and runs after B's 24 hours."""
    weeks = [Period("W1", start=date(2027, 1, 4)), Period("W2", start=date(2027, 1, 11))]
    products = [Product("A", **fields), Product("B", demand={"W1": 24})]
    problem = Problem(products, [Machine("M", processing_time=60)], periods=weeks, orders=orders)
    return evaluate(problem, [("W1", "B"), ("W1", "A")])


def test_stock_goes_to_the_earliest_date_and_a_run_covers_the_rest():
    orders = [Order(name, "A", 10, "W1", due_date=datetime(2027, 1, 4, hour)) for name, hour in (("x", 9), ("y", 8))]
    plan = dated(orders, initial_stock=10)
    assert plan.orders["after_date"].tolist() == [True, False]
    assert plan.orders["run_ends_at"][0] == datetime(2027, 1, 5, 10)
    assert [fault.where for fault in plan.problems] == [("orders", "x", "due")]


@pytest.mark.parametrize(("quantity", "is_late"), [(24, False), (25, True)])
def test_midnight_means_the_end_of_that_day(quantity, is_late):
    plan = dated([Order("x", "A", quantity, "W1", due_date=datetime(2027, 1, 5))])
    assert (plan.orders["after_date"].tolist(), len(plan.problems)) == ([is_late], is_late)
