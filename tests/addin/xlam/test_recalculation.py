"""How the add-in's VBA tells Python which calls of a worksheet function may share one reading."""

import pytest

from tests.support.interpreted import execute, interpreted_addin


@pytest.fixture
def excel():
    excel = interpreted_addin()
    execute(excel, "FunctionServer.IsListening = True")
    return excel


def context(excel):
    """The stand-in server answers with the context that it was given."""
    return excel.evaluate('LINEPLAN_BATCHES("A")')


def test_the_calls_of_one_recalculation_share_a_context(excel):
    assert context(excel) == context(excel) == excel.evaluate('LINEPLAN_SETUP("A", "B")')


@pytest.mark.parametrize(
    "meanwhile",
    [
        "FunctionServer.AfterCalculation",
        "FunctionServer.Forget",
        "Application.EnableEvents = False",
        "FunctionServer.IsListening = False",
        "Seconds = 1",
    ],
)
def test_whatever_may_have_changed_the_inputs_gives_a_new_one(excel, meanwhile):
    before = context(excel)
    execute(excel, meanwhile)
    assert context(excel) != before


@pytest.mark.parametrize("moved", [False, True])
def test_cells_are_calculated_again_only_if_an_input_has_moved(excel, moved):
    context(excel)
    execute(excel, f'Moved = {moved}: Sent = "": FunctionServer.AfterCalculation')
    assert excel.evaluate("Commands()").split() == ["inputs_have_moved"] + ["Calculate"] * moved


def test_a_server_that_does_not_start_is_tried_once_a_recalculation(excel):
    execute(excel, "Broken = True")
    answers = {context(excel) for _ in range(3)}
    assert [answer.endswith("The server is down.") for answer in answers] == [True]
    assert excel.evaluate("Commands()").split() == ["lineplan_batches"]
    execute(excel, "Broken = False: FunctionServer.AfterCalculation")
    assert not context(excel).startswith("#")


def test_on_a_mac_a_function_says_that_it_needs_windows(excel):
    execute(excel, "Mac = True")
    assert context(excel).startswith("#Lineplan: Worksheet functions need Excel for Windows")
