"""What the result sheets say of fixed runs, changes and the closest plan, and what Summary compares."""

from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from lineplan import Machine, Order, Period, PlannedRun, Problem, Product, evaluate, solve
from lineplan.internal import ENGLISH
from lineplan_excel import solve_workbook, write_workbook
from lineplan_excel.cli.terminal import plan_lines
from lineplan_excel.pages.report.notices import CLOSEST, holds_closest_plan
from lineplan_excel.pages.report.pages import Report
from lineplan_excel.pages.report.timeline import marks
from lineplan_excel.xlsx.book import FileBook
from tests.support.books import cells
from tests.support.reports import as_listed, one_shift, pages_of


def three_colours(*sequence, **machine):
    """A, B, C costs 2, and each other changeover 10."""
    costs = {a: {b: 1 if a + b in ("AB", "BC") else 10 for b in "ABC" if b != a} for a in "ABC"}
    return Problem(
        [Product(name, demand=10) for name in "ABC"],
        [Machine("M", processing_time=1, setup_cost=costs, **machine)],
        current_sequence=list(sequence),
    )


def two_weeks(*sequence, working_time=None):
    products = [Product(name, demand={"W1": 10, "W2": 20}, holding_cost=1) for name in "AB"]
    times = {"A": {"B": 3}, "B": {"A": 3}}
    return Problem(
        products,
        [Machine(name, processing_time=1, setup_time=times, setup_cost=times) for name in ("M", "N")],
        periods=[Period(name, working_time=working_time) for name in ("W1", "W2")],
        initial_setup="A",
        current_sequence=list(sequence),
    )


def summary(plan):
    return pages_of(plan)["Summary"].rows


def terminal(plan):
    return [" ".join(line.split()) for line in plan_lines(plan, ENGLISH)]


def under(rows, heading):
    rest = [*rows[rows.index([heading]) + 1 :], []]
    return [[cell for cell in row if cell is not None] for row in rest[: rest.index([])]]


def test_each_period_has_its_own_row_and_the_setup_times_are_explained():
    plan = solve(two_weeks())
    rows = summary(plan)
    assert rows[7] == ["Sequence", "Runs: 4, over 2 periods"]
    assert under(rows, "Sequence by period") == [["Period", "Runs"], ["W1", "A → B"], ["W2", "B → A"]]
    assert "W2 B → A" in terminal(plan)
    assert rows[17] == ["Setup time (minutes)", 12]
    assert under(rows, "Costs")[-1][0].endswith("the changeovers on Sequence take less: 6 minutes in all.")
    assert not any("summed" in str(row) for row in summary(as_listed(one_shift())))


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (three_colours(), "None, with no capacity or working time to compare. The busiest machine is M, for 30 min"),
        (three_colours(capacity=40), "M, at 75% of its capacity"),
        (two_weeks(working_time=66), "The line, at 50% of its working time; fullest period: W2, at 65.2%"),
        (replace(two_weeks(), periods=[Period("W1", working_time=46), Period("W2")]), "Period W1: The line, at 50%"),
        (replace(one_shift(), shifts=[]), "None, with no capacity"),
    ],
)
def test_a_bottleneck_needs_a_limit(problem, words):
    assert next(row[1] for row in summary(solve(problem)) if row[:1] == ["Bottleneck"]).startswith(words)


def test_fixed_runs_are_marked_only_where_there_are_any():
    pages = pages_of(solve(three_colours(PlannedRun("C", fixed=True))))
    assert [(row[1], row[-1]) for row in pages["Sequence"].rows[3:7]] == [
        ("Product", "Fixed"),
        ("C", "yes"),
        ("A", None),
        ("B", None),
    ]
    page = pages["Timeline"]
    key, strip = (area for area, style in page.styles if style == marks.FIXED)
    run = next(area for area in page.merges if page.rows[area.top - 1][area.left - 1] == "C")
    assert strip == run._replace(top=run.top - 1, bottom=run.top - 1)
    assert "Fixed runs, under the strip" in page.rows[key.top - 1]
    assert not any("Fixed" in str(page.rows) for page in pages_of(solve(three_colours())).values())


def test_summary_and_the_terminal_say_what_changed():
    plan = solve(three_colours("C", "A", PlannedRun("B", batches=12)))
    assert under(summary(plan), "What changed from your current sequence") == [
        ["Runs moved: 1, resized: 1."],
        ["Product", "What changed"],
        ["B", "Batches: 10 in place of 12"],
        ["C", "Moved: now after B"],
    ]
    assert {"What changed Runs moved: 1, resized: 1.", "C Moved: now after B"} <= set(terminal(plan))


def test_a_change_says_where_it_is():
    runs = [PlannedRun(name, period="W1", batches=batches) for name, batches in (("A", 10), ("B", 30))]
    assert under(summary(solve(two_weeks(*runs))), "What changed from your current sequence")[2:] == [
        ["B", "Batches: 10 in place of 30 (W1)"],
        ["B", "Added: first (W2)"],
        ["A", "Added: after B (W2)"],
    ]


def test_summary_lists_every_change_and_the_terminal_a_few():
    products = [Product(f"P{number}", demand=1) for number in range(70)]
    plan = solve(Problem(products, [Machine("M")], current_sequence=[PlannedRun("P0", fixed=True)]))
    page = pages_of(plan)["Summary"]
    counted, header, *listed = under(page.rows, "What changed from your current sequence")
    assert (counted, [row[0] for row in listed]) == (["Runs added: 69."], plan.sequence[1:])
    assert page.rows[page.printed_header - 1][:2] == header
    assert "… and 61 more" in terminal(plan)


def test_a_saving_over_a_sequence_that_breaks_a_rule_is_explained():
    caveat = "Your current sequence breaks a rule, so its figures may look better than any plan's."
    plan = solve(three_colours("A", "B", PlannedRun("C", batches=5), processing_cost=1))
    assert plan.current.total_cost < plan.total_cost
    assert [caveat] in summary(plan) and caveat in terminal(plan)
    assert [caveat] not in summary(solve(three_colours("C", "A", "B")))


def test_summary_names_the_rejected_orders():
    orders = [Order("Good", "A", 1, "1", revenue=9), Order("Cheap", "A", 5, "1", revenue=1)]
    plan = solve(Problem([Product("A")], [Machine("M", processing_cost=1)], orders=orders))
    assert under(summary(plan), "Rejected orders") == [["Cheap"]]


def test_a_sequence_that_cannot_be_bettered_is_said_to_be_kept():
    kept = "Nothing. Your current sequence is kept, since no plan is better."
    plan = solve(three_colours("A", "B", "C"))
    assert [kept] in summary(plan) and f"What changed {kept}" in terminal(plan)
    assert not any("What changed" in str(row) for row in summary(solve(three_colours())))


@pytest.mark.parametrize("language", ["en", "pt"])
def test_a_costed_sequence_is_held_against_the_plan_before(tmp_path, language):
    path = tmp_path / "book.xlsx"
    write_workbook(three_colours(), path, language=language)
    solve_workbook(path, path)
    report = Report(FileBook(path), ENGLISH)
    rows = report.of_plan(evaluate(three_colours(), ["C", "A", "B"]))[0].rows
    assert under(rows, "Against the plan that was here before")[:3] == [
        ["Figure", "This plan", "Before", "Increase"],
        ["Total cost", 11, 2, 9],
        ["Setup cost", 11, 2, 9],
    ]
    assert ["Against the plan that was here before"] not in report.of_plan(solve(three_colours()))[0].rows


def test_the_closest_plan_cannot_be_taken_for_a_full_one(tmp_path):
    path, short = tmp_path / "book.xlsx", tmp_path / "short.xlsx"
    products = [Product("A", demand=12), Product("B", target_stock=4)]
    write_workbook(Problem(products, [Machine("M", processing_time=1, capacity=10)]), path)
    plan = solve_workbook(path, short)
    rows = cells(short, "Summary")
    assert rows[3:5] == [["Status", "No plan exists for these data."], ["Total cost"]]
    assert under(rows, "Why")[0] == [plan.problems[0].message]
    listed = [["Product", "What is short", "Short by"], ["A", "Demand not met", 2], ["B", "Stock under its target", 4]]
    assert under(rows, "The closest plan, on the other sheets")[2:] == listed
    assert under(cells(short, "Stock"), "What is short") == listed
    workbook = openpyxl.load_workbook(short)
    for name in ("Timeline", "Sequence", "Quantities", "Costs", "Load", "Stock"):
        assert workbook[name]["A3"].value == str(CLOSEST)
        assert str(CLOSEST) in workbook[name].oddHeader.center.text
    assert str(CLOSEST) in workbook["Summary"].oddHeader.center.text
    assert holds_closest_plan(FileBook(short).corner("Sequence"))
    assert "not a full plan" in terminal(plan)[1]
    assert terminal(plan)[3:] == ["A Demand not met: short by 2", "B Stock under its target: short by 4", "Sequence A"]

    workbook["Machines"]["E4"] = 20
    workbook.save(short)
    solve_workbook(short, short)
    assert not holds_closest_plan(FileBook(short).corner("Sequence"))
    assert not openpyxl.load_workbook(short)["Sequence"].oddHeader.center.text


@pytest.mark.parametrize("on_the_clock", [False, True])
def test_an_order_that_is_short_is_told_from_one_that_is_rejected(on_the_clock):
    due = datetime(2027, 3, 1, 12) if on_the_clock else "1"
    orders = [Order("Fits", "A", 8, due), Order("Big", "A", 30, due), Order("Cheap", "A", 20, due, revenue=1)]
    machines = [Machine("M", processing_time=1, capacity=10)]
    problem = Problem([Product("A")], machines, orders=orders, start=datetime(2027, 3, 1) if on_the_clock else None)
    pages = pages_of(solve(problem, time_limit=3))
    assert pages["Summary"].rows[10 if on_the_clock else 4] == ["Total cost", None]
    page = pages["Orders"]
    assert {row[0]: row[3 if on_the_clock else 5] for row in page.rows[4:7]} == {
        "Fits": "On time",
        "Big": "Short: not made",
        "Cheap": "Rejected",
    }
