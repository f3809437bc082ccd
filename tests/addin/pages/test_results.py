import openpyxl
import pytest
from openxml_audit import OpenXmlValidator

from lineplan import Machine, Problem, Product, __version__
from lineplan_excel import solve_workbook, write_workbook
from tests.support.books import PLAIN, cells, parts, plain, row_of, write

RESULTS = ["Summary", "Sequence", "Quantities", "Costs", "Load"]


def test_the_sheets_hold_the_plan(example):
    path = example("scenario-1")
    solve_workbook(path, path)
    summary = openpyxl.load_workbook(path)["Summary"]
    assert summary["B4"].value.startswith("Best plan")
    assert summary["B5"].value == pytest.approx(26481.17, abs=0.01)
    assert [summary[cell].value for cell in ("B8", "B12")] == ["1 → 2 → 4 → 3", f"Lineplan {__version__}"]
    assert summary["B9"].value.startswith("Stage 6")
    assert row_of(path, "Summary", "Setup cost")[1:] == pytest.approx([40, 55.3, 15.3, 15.3 / 55.3])
    assert row_of(path, "Sequence", 2)[1:8] == [
        "2",
        *(pytest.approx(v, abs=0.01) for v in (239.06, 12.6, 98.923 * 90 / 60, 400.04, 121, 80.35)),
    ]
    assert row_of(path, "Quantities", "1")[2:] == pytest.approx([0, 126.169, 86, 40.169, 40, 0.169], abs=0.001)
    assert ["1", "Stage 2", 171, pytest.approx(8.55), pytest.approx(162.45)] in cells(path, "Quantities")
    totals = [row[1:] for row in cells(path, "Costs") if row[:1] == ["Total"]]
    assert totals == [pytest.approx([26441.17, 40, 26481.17], abs=0.01)] * 2
    assert row_of(path, "Load", "Stage 6")[1:3] == pytest.approx([14343.4 / 60, 4800], abs=0.01)
    assert sum(name.startswith("xl/charts/") for name in parts(path)) == 2


def test_costs_include_the_final_changeover(tmp_path):
    sheets = plain()
    sheets["Settings"].append(["Final setup", 101])
    path = write(tmp_path / "book.xlsx", sheets)
    plan = solve_workbook(path, path)
    assert [row[3] for row in cells(path, "Costs") if row[:1] == ["Total"]] == pytest.approx([plan.total_cost] * 2)
    assert row_of(path, "Sequence", "Final setup")[1] == "101"


def test_names_stay_text(tmp_path):
    names = ["007", "1-2", "=A1", "+1", "TRUE", "http://a.example", "{=1}", "_x0041_", "<r>a</r>", "a'b\"c", "{name}"]
    path = tmp_path / "book.xlsx"
    write_workbook(Problem([Product(name, demand=1) for name in names], [Machine("=M", processing_time=1)]), path)
    assert sorted(solve_workbook(path, path).sequence) == sorted(names)
    column = openpyxl.load_workbook(path)["Sequence"]["B"][4:-1]
    assert {cell.data_type for cell in column} == {"s"}
    assert sorted(cell.value.replace("_x005F", "") for cell in column) == sorted(names)


def test_solving_again_replaces_the_results_and_adds_nothing(book):
    solve_workbook(book, book)
    first = parts(book)
    solve_workbook(book, book)
    solve_workbook(book, book)
    assert openpyxl.load_workbook(book).sheetnames == [*PLAIN, *RESULTS]
    assert len(parts(book)) == len(first)
    assert parts(book)["xl/styles.xml"] == first["xl/styles.xml"]


def test_a_planners_sheet_of_the_same_name_is_kept(tmp_path):
    path = write(tmp_path / "book.xlsx", {**PLAIN, "summary": [["mine"]]})
    solve_workbook(path, path)
    solve_workbook(path, path)
    assert cells(path, "summary") == [["mine"]]
    assert openpyxl.load_workbook(path).sheetnames == [*PLAIN, "summary", "Summary (Lineplan)", *RESULTS[1:]]


def test_a_renamed_result_sheet_is_kept(book):
    solve_workbook(book, book)
    workbook = openpyxl.load_workbook(book)
    workbook["Costs"].title = "Week 12"
    workbook["Week 12"]["G1"] = "kept"
    workbook.save(book)
    solve_workbook(book, book)
    assert cells(book, "Week 12")[0][-1] == "kept"
    assert "Costs" in openpyxl.load_workbook(book).sheetnames


def test_solving_adds_no_fault_that_a_validator_finds(example):
    path = example("paint-plant")
    before = {error.description for error in OpenXmlValidator().validate(path).errors}
    solve_workbook(path, path)
    solve_workbook(path, path)
    assert {error.description for error in OpenXmlValidator().validate(path).errors} <= before
