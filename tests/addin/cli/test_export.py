import highspy
import pytest

from lineplan import Machine, Problem, Product
from lineplan_excel import write_workbook
from tests.support.books import plain, run, write


def optimum(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


@pytest.mark.parametrize("name", ["model.lp", "model.MPS"])
def test_highs_reads_the_file_back_to_the_total_cost(book, example, tmp_path, name):
    fixed = tmp_path / "waiting.xlsx"
    write_workbook(Problem([Product("A", policy="MTO", demand=4, waiting_cost=2.5)], [Machine("Mixer")]), fixed)
    out = tmp_path / name
    for source, total in [(fixed, 10), (example("scenario-2"), 26481.17), (book, 7570.875)]:
        assert run("export", source, "--out", out, "--force").exit_code == 0
        assert optimum(out.rename(out.with_suffix(out.suffix.lower()))) == pytest.approx(total, abs=0.005)
    assert "batches(Acai,1)" in out.with_suffix(out.suffix.lower()).read_text("ascii")


def test_a_file_is_replaced_only_by_force(book, tmp_path):
    out = tmp_path / "model.lp"
    out.write_text("mine")
    result = run("export", book, "--out", out)
    assert (result.exit_code, out.read_text()) == (2, "mine")
    assert "--force" in result.stderr
    assert run("export", book, "--out", out, "--force").exit_code == 0
    assert "Minimize" in out.read_text()


def test_bad_input_writes_nothing(book, tmp_path):
    sheets = plain()
    sheets["Products"][1][3] = -1.5
    bad = write(tmp_path / "bad.xlsx", sheets)
    for source, name, words in [
        (bad, "model.lp", "Products!D2"),
        (tmp_path / "missing.xlsx", "model.lp", "missing.xlsx"),
        (book, "model.txt", ".lp or .mps"),
        (book, "nowhere/model.lp", "nowhere"),
    ]:
        result = run("export", source, "--out", tmp_path / name)
        assert (result.exit_code, words in result.stderr, (tmp_path / name).exists()) == (2, True, False)
