"""The live route and the worksheet functions, through the real xlwings API on LibreOffice."""

from datetime import datetime

import pytest

from lineplan import Machine, Problem, Product
from lineplan_excel import examples, solve_workbook, write_workbook
from lineplan_excel.live import functions
from lineplan_excel.live.actions import Session
from lineplan_excel.page import NUMBER_FORMATS
from lineplan_excel.xlam.sources import stamp
from lineplan_excel.xlsx.book import FileBook
from tests.support import engine
from tests.support.books import PLAIN

CONTEXT = f"{stamp()} en"


def result_cells(path, names):
    """Every cell but the time of solving. LibreOffice saves 15 digits of a number."""
    book = FileBook(path)
    return {
        (name, row, column): value
        for name in names
        for row, values in book.grid(name).rows.items()
        for column, value in values.items()
        if not (isinstance(value, datetime) and row == 11)
    }


def assert_both_routes_agree(office, excel, path):
    inputs = FileBook(path).sheet_names
    solve_workbook(path, path.with_name("file.xlsx"))
    document = office.open(path)
    session = Session(excel.books[path.name])
    assert (session.solve().status, session.writer.blemishes) == ("optimal", [])
    live = office.save_copy(document, path.with_name("live.xlsx"))
    names = FileBook(path.with_name("file.xlsx")).sheet_names
    assert FileBook(live).sheet_names == names
    results = names[len(inputs) :]
    expected = result_cells(path.with_name("file.xlsx"), results)
    assert result_cells(live, results) == {
        cell: pytest.approx(value, rel=1e-13) if isinstance(value, float) else value for cell, value in expected.items()
    }
    pages = session.job.pages(session.job.solve())
    assert {style.number_format for page in pages for _, style in page.styles} <= set(NUMBER_FORMATS)


@pytest.mark.parametrize("name", [name for name in examples.EXAMPLES if not name.startswith("blank")])
def test_both_routes_give_the_same_cells(office, excel, example, name):
    assert_both_routes_agree(office, excel, example(name))


def test_text_survives_an_engine_that_coerces(office, excel, tmp_path):
    names = ["007", "1-2", "=A1", "'quoted", "1e3", "0:45"]
    path = tmp_path / "names.xlsx"
    write_workbook(Problem([Product(name, demand=1) for name in names], [Machine("1-3", processing_time=1)]), path)
    assert_both_routes_agree(office, excel, path)
    sheet = excel.books[path.name].sheets["Sequence"]
    assert sorted(sheet.range("B5:B10").value) == sorted(names)
    sheet.range("A20").value = names[:3]  # written carelessly, the same names are mangled
    assert sheet.range("A20:C20").value == [7, datetime(2026, 1, 2), "Sequence"]


def test_each_sheet_is_read_once_and_progress_is_shown(office, excel, book):
    office.open(book)
    engine.bulk_reads.clear()
    Session(excel.books["book.xlsx"]).solve()
    assert engine.bulk_reads == dict.fromkeys(PLAIN, 1)
    assert "best cost 7,570.88, gap 0.00%" in excel.status_bar


def test_manual_calculation_is_brought_up_to_date_and_kept(office, excel, book):
    document = office.open(book)
    products = document.Sheets["Products"]
    products.getCellRangeByName("C3").Formula = "=H1"
    excel.calculation = "manual"
    try:
        products.getCellRangeByName("H1").Value = 77
        session = Session(excel.books["book.xlsx"])
        session.solve()
        assert (session.job.reading.problem.products[1].demand, excel.calculation) == (77, "manual")
    finally:
        excel.calculation = "automatic"


def test_functions_follow_the_workbook(office, excel, example):
    document = office.open(example("scenario-2"))

    def call(function, *arguments):
        return function(CONTEXT, "scenario-2.xlsx", *arguments)

    assert call(functions.lineplan_cost, [[3.0], ["1"], [None], [2.0], [4.0]]) == pytest.approx(26496.47, abs=0.01)
    assert call(functions.lineplan_setup, 1.0, "2") == pytest.approx(8.9)
    assert call(functions.lineplan_batches, 1.0) == 190
    document.Sheets["Products"].getCellRangeByName("C4").Value = 0
    document.Sheets["Setup cost"].getCellRangeByName("D4").String = "x"
    assert call(functions.lineplan_batches, 1.0) == 61
    assert call(functions.lineplan_setup, 1.0, 2.0) == "#Lineplan: This changeover is forbidden, or has no entry."
    assert "from 1 to 2 is forbidden" in call(functions.lineplan_cost, [[1.0, 2.0, 4.0, 3.0]])
    assert "4 ends 28 short" in call(functions.lineplan_cost, [[1.0, 3.0, 2.0]])
    assert "“9” is not a known product" in call(functions.lineplan_batches, 9.0)
    document.Sheets["Products"].getCellRangeByName("C5").Formula = "=1/0"
    assert call(functions.lineplan_batches, 1.0).startswith("#Lineplan: Products!C5: This cell shows the error #DIV/0!")


MATRIX = [[None, "b", "A", 7.0], ["A", 1.0, "-", 9.0], ["B", None, 5.0, 2.0], [7.0, 1.0, "x", None]]


@pytest.mark.parametrize(
    ("matrix", "start", "answer"),
    [
        (MATRIX, None, [["A"], ["B"], [7.0]]),
        (MATRIX, "7", [[7.0], ["B"], ["A"]]),
        ([[None, "A"], ["A", None]], None, [["A"]]),
    ],
)
def test_sequence_of_any_matrix(matrix, start, answer):
    assert functions.lineplan_sequence(CONTEXT, "", matrix, start) == answer


@pytest.mark.parametrize(
    ("context", "matrix", "words"),
    [
        (CONTEXT, [[None, "A", "B"], ["A", 0.0, None], ["B", 1.0, 0.0]], "from A to B on the line is blank"),
        (CONTEXT, [[1.0]], "Select the matrix with its labels"),
        ("0.0.1-old en", MATRIX, "stale"),
    ],
)
def test_sequence_says_what_is_wrong(context, matrix, words):
    answer = functions.lineplan_sequence(context, "", matrix)
    assert answer.startswith("#Lineplan: ") and words in answer


def test_the_cost_function_starts_no_search(office, excel, example):
    office.open(example("paint-weeks"))
    assert "Cost my sequence" in functions.lineplan_cost(CONTEXT, "paint-weeks.xlsx", [["Magnolia"]])
