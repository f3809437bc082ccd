import openpyxl
import pytest
from openxml_audit import OpenXmlValidator

from lineplan import Machine, Period, Problem, Product, __version__
from lineplan_excel import solve_workbook, write_workbook
from tests.support.books import PLAIN, cells, parts, plain, row_of, run, write

RESULTS = ["Summary", "Timeline", "Sequence", "Quantities", "Costs", "Load"]


def test_the_sheets_hold_the_plan(example):
    path = example("scenario-1")
    solve_workbook(path, path)
    summary = openpyxl.load_workbook(path)["Summary"]
    assert summary["B4"].value.startswith("Best plan")
    assert summary["B5"].value == pytest.approx(26481.17, abs=0.01)
    assert [summary[cell].value for cell in ("B8", "B12")] == ["1 → 2 → 4 → 3", f"Lineplan {__version__}, CBC"]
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


def three_lines():
    """Fast must make all of A and Slow all of B. Week 1 is 20 short of A, and Spare is too dear to use."""
    return Problem(
        [
            Product("A", demand={"W1": 120, "W2": 30}, batch_size=10, backlog_cost=2, holding_cost=1),
            Product("B", demand={"W1": 10, "W2": 20}, initial_stock=25, batch_size=5, holding_cost=1),
        ],
        [
            Machine("F", work_centre="Fast", processing_rate={"A": 10}, processing_cost=1),
            Machine("X", work_centre="Spare", processing_rate={"B": 1}, processing_cost=50),
            Machine("S", work_centre="Slow", processing_rate={"B": 5}, processing_cost=3),
        ],
        periods=[Period(name, working_time=10, storage_limit=60) for name in ("W1", "W2")],
        capacity_unit="hours",
    )


def solved(problem, tmp_path):
    path = tmp_path / "plant.xlsx"
    write_workbook(problem, path)
    assert solve_workbook(path, path).status == "optimal"
    return path


def test_each_work_centre_has_a_run_list_on_its_own_page(tmp_path):
    path = solved(three_lines(), tmp_path)
    sheet = openpyxl.load_workbook(path)["Sequence"]
    assert [sheet.cell(each.id + 1, 1).value for each in sheet.row_breaks.brk] == ["Spare: nothing runs here", "Slow"]
    assert (sheet["A5"].value, sheet.print_title_rows, sheet._charts) == ("Fast", "$4:$4", [])
    rows = cells(path, "Sequence")[4:]
    assert [row[:4] + row[9:10] for row in rows if len(row) > 1 and row[0] != "Total"] == [
        ["Fast", "W1", 1, "A", 100],
        ["Fast", "W2", 2, "A", 50],
        ["Slow", "W2", 1, "B", 5],
    ]
    assert [row[9] for row in rows if row[:1] == ["Total"]] == [150, 0, 5]


def test_the_other_sheets_and_the_terminal_name_the_work_centres(tmp_path):
    path = solved(three_lines(), tmp_path)
    summary = openpyxl.load_workbook(path)["Summary"]
    words = ["Runs: 3 (Fast: 2; Spare: 0; Slow: 1)", "Fast, at 75% of its working time; fullest period: W1, at 100%"]
    assert [summary[cell].value for cell in ("B5", "B8", "B9")] == [150 + 15 + 2 * 20 + 15, *words]
    assert all(each in run("solve", path).stdout for each in words)
    assert row_of(path, "Summary", "Backlog cost")[1] == 40
    assert row_of(path, "Summary", "Fast")[1:] == pytest.approx([2, 15, 0, 0.75])
    assert row_of(path, "Quantities", "B") == ["B", None, None, 5]
    assert ["W2", "Slow", "B", "S", 5, 0, 5] in cells(path, "Quantities")
    assert (row_of(path, "Costs", "Slow"), row_of(path, "Costs", "F")[:3]) == (["Slow", 15, 0, 15], ["F", "Fast", 150])
    assert row_of(path, "Load", "Fast")[1:] == pytest.approx([15, 20, 0, 0.75])
    assert ["Slow", "W2", pytest.approx(1), 10, 0, pytest.approx(0.1)] in cells(path, "Load")


def test_backlog_takes_nothing_off_the_stock_in_storage(tmp_path):
    path = solved(three_lines(), tmp_path)
    assert dict(zip(row_of(path, "Stock", "Period"), row_of(path, "Stock", "W1"), strict=True)) == {
        "Period": "W1",
        "Closing stock": 15,
        "Target stock": 0,
        "Storage limit": 60,
        "Share of storage": 0.25,
        "Below target": 0,
        "Backlog": 20,
    }
    assert [row for row in cells(path, "Stock") if row[:1] == ["A"]] == [["A", 0, -20, 0], ["A", 40, 20]]


def test_one_line_in_one_period_shows_its_backlog(tmp_path):
    problem = Problem([Product("A", demand=12, backlog_cost=3)], [Machine("M", processing_time=1, capacity=10)])
    path = solved(problem, tmp_path)
    assert row_of(path, "Stock", "1") == ["1", 0, 0, 0, 2]
    assert cells(path, "Sequence")[3][:2] == ["Run", "Product"]
