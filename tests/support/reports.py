"""Plans on the clock that need no search, and their result pages."""

from datetime import date, datetime, time
from types import SimpleNamespace

from lineplan import Machine, Order, PlannedRun, Problem, Product, Shift, evaluate
from lineplan_excel.pages.report.pages import Report
from lineplan_excel.schema.languages import LANGUAGES

MONDAY = datetime(2027, 3, 1, 6)


def one_shift():
    """As listed, White runs from 6 to 10 and Red from 11 to 14 and on Tuesday until 9, which is 9 hours late."""
    return Problem(
        [Product("White", family="Lights"), Product("Red", family="Darks")],
        [Machine("M", processing_time=60, setup_time={"White": {"Red": 60}, "Red": {"White": 60}})],
        orders=[Order("A1", "White", 4, date(2027, 3, 2)), Order("A2", "Red", 6, date(2027, 3, 1))],
        shifts=[Shift(range(5), time(6), time(14))],
        start=MONDAY,
    )


def as_listed(problem):
    return evaluate(problem, [PlannedRun(order.product, order=order.name) for order in problem.orders])


def pages_of(plan, language="en"):
    return {page.name: page for page in Report(SimpleNamespace(sheet_names=[]), LANGUAGES[language]).of_plan(plan)}


def style_at(page, row, column):
    covering = (style for at, style in page.styles if at.top <= row <= at.bottom and at.left <= column <= at.right)
    return [None, *covering][-1]
