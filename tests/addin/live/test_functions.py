"""The worksheet functions' Python, through xlwings' Windows engine over a fake Excel."""

from itertools import count

import pytest

from lineplan_excel.live import functions
from lineplan_excel.xlam.sources import stamp
from tests.addin.reading.plants import typed
from tests.support.fake_excel import FakeExcel

CONTEXT = f"{stamp()} en 0"
BOOK = "scenario-2.xlsx"
_recalculations = count(1)


@pytest.fixture
def excel(example):
    with FakeExcel("windows") as fake:
        fake.open(example("scenario-2"))
        yield fake
        functions.inputs_have_moved()


def call(function, *arguments):
    """In a recalculation of its own."""
    return function(f"{stamp()} en {next(_recalculations)}", BOOK, *arguments)


def enter(excel, sheet, cell, formula):
    excel.do(f'Workbooks("{BOOK}").Sheets("{sheet}").Range("{cell}").Formula = "{formula}"')


def test_functions_follow_the_workbook(excel):
    assert call(functions.lineplan_cost, [[3.0], ["1"], [None], [2.0], [4.0]]) == pytest.approx(26496.47, abs=0.01)
    assert call(functions.lineplan_setup, 1.0, "2") == pytest.approx(8.9)
    assert call(functions.lineplan_batches, 1.0) == 190
    enter(excel, "Products", "C4", 0)
    enter(excel, "Setup cost", "D4", "x")
    assert call(functions.lineplan_batches, 1.0) == 61
    assert call(functions.lineplan_setup, 1.0, 2.0) == "#Lineplan: This changeover is forbidden, or has no entry."
    assert "from 1 to 2 is forbidden" in call(functions.lineplan_cost, [[1.0, 2.0, 4.0, 3.0]])
    assert "4 ends 28 short" in call(functions.lineplan_cost, [[1.0, 3.0, 2.0]])
    assert "“9” is not a known product" in call(functions.lineplan_batches, 9.0)
    enter(excel, "Products", "C5", "=1/0")
    assert call(functions.lineplan_batches, 1.0).startswith("#Lineplan: Products!C5: This cell shows the error #DIV/0!")


def test_only_the_first_function_of_a_recalculation_calls_excel(excel):
    assert functions.lineplan_batches(CONTEXT, BOOK, 1.0) == 190
    assert excel.calls
    excel.calls.clear()
    assert functions.lineplan_batches(CONTEXT, BOOK, 2.0) == 121
    assert functions.lineplan_setup(CONTEXT, BOOK, 1.0, 2.0) == pytest.approx(8.9)
    assert not excel.calls


def test_inputs_with_no_formulas_are_not_read_again_afterwards(excel):
    call(functions.lineplan_batches, 1.0)
    excel.calls.clear()
    assert not functions.inputs_have_moved()
    assert "HasFormula" in excel.calls and "Value" not in excel.calls


@pytest.mark.parametrize(("later", "moved"), [(86, False), (0, True)])
def test_an_input_that_is_calculated_after_the_function_is_noticed(excel, later, moved):
    enter(excel, "Start here", "H1", 86)
    enter(excel, "Products", "C4", "='Start here'!H1")
    assert call(functions.lineplan_batches, 1.0) == 190
    enter(excel, "Start here", "H1", later)
    assert functions.inputs_have_moved() == moved


def test_two_readings_in_one_recalculation_that_differ_are_noticed(excel):
    call(functions.lineplan_batches, 1.0)
    enter(excel, "Products", "C4", 0)
    call(functions.lineplan_batches, 1.0)
    assert [functions.inputs_have_moved() for _ in range(2)] == [True, False]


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


def test_the_cost_function_starts_no_search(excel, example):
    excel.open(example("paint-weeks"))
    assert "Cost my sequence" in functions.lineplan_cost(CONTEXT, "paint-weeks.xlsx", [["Magnolia"]])


def test_functions_on_several_work_centres(tmp_path):
    path = typed(tmp_path).rename(tmp_path / BOOK)
    with FakeExcel("windows") as excel:
        excel.open(path)
        assert call(functions.lineplan_setup, "Green", "Blue", "south") == 7
        assert call(functions.lineplan_setup, "Red", "Blue", "North") == 0
        assert "Give one work centre" in call(functions.lineplan_setup, "Green", "Blue")
        assert "Green cannot run there" in call(functions.lineplan_setup, "Green", "Blue", "North")
        assert "“West” is not a known work centre" in call(functions.lineplan_setup, "Green", "Blue", "West")
        assert "several work centres" in call(functions.lineplan_cost, [["Red", "Blue", "Green"]])
        assert call(functions.lineplan_batches, "Blue") == 30
        assert "Red has a backlog cost" in call(functions.lineplan_batches, "Red")
        enter(excel, "Work centres", "D3", 60)
        assert "minimum run time" in call(functions.lineplan_batches, "Green")
        enter(excel, "Machines", "E1", "Loss")
        enter(excel, "Machines", "E4", 0.5)
        assert "depend on the work centre" in call(functions.lineplan_batches, "Blue")
        functions.inputs_have_moved()
