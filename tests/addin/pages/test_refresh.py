import openpyxl

from lineplan_excel import read_workbook
from tests.support.books import PLAIN, cells, plain, run, run_json, write


def edit(path, **sheets):
    workbook = openpyxl.load_workbook(path)
    for sheet, values in sheets.items():
        for cell, value in values.items():
            workbook[sheet.replace("_", " ")][cell] = value
    workbook.save(path)


def test_a_blank_template_becomes_a_plan(example):
    path = example("blank")
    edit(path, Products={"A4": "007", "C4": 5, "A5": "Red", "C5": 7}, Machines={"A4": "Mixer"})
    assert run("refresh", path).exit_code == 0
    assert cells(path, "Setup time")[2:] == [["Machine", "From", "007", "Red"], ["Mixer", "007"], ["Mixer", "Red"]]
    edit(path, Processing_time={"B4": 1, "B5": 2}, Processing_cost={"B4": 1, "B5": 1}, Setup_time={"D4": 30, "C5": 10})
    status, plan = run_json("solve", path)
    assert (status, [run["product"] for run in plan["runs"]], plan["setup_time"]) == (0, ["Red", "007"], 10)


def test_every_value_is_kept_and_formulas_follow(tmp_path):
    sheets = plain()
    sheets["Products"].append(["=New", "MTO", 5])
    sheets["Machines"].append(["Filler"])
    sheets["Processing time"][0] += [None, "Mine"]
    sheets["Processing time"].append(["Total", "=SUM(B2:B4)"])
    sheets["Own"] = [["='Setup time'!D5"]]

    def as_text(workbook):
        workbook["Products"]["A5"].data_type = "s"

    path = write(tmp_path / "book.xlsx", sheets, as_text)
    assert run("refresh", path).exit_code == 0
    assert cells(path, "Processing time") == [
        ["Product", "Mixer", "Mill A", "Filler", None, "Mine"],
        *PLAIN["Processing time"][1:],
        ["=New"],
        ["Total", "=SUM(B2:B4)"],
    ]
    assert openpyxl.load_workbook(path)["Processing time"]["A5"].data_type == "s"
    setups = cells(path, "Setup time")
    assert setups[0] == [*PLAIN["Setup time"][0], "=New"]
    assert [row[:2] for row in setups[4::4]] == [["Mixer", "=New"], ["Mill A", "=New"], ["Filler", "=New"]]
    assert setups[5] == PLAIN["Setup time"][4]
    assert cells(path, "Own") == [["='Setup time'!D6"]]
    assert cells(path, "Setup cost") == PLAIN["Setup cost"]  # its * rows cover what is new


def test_nothing_new_leaves_the_file_alone(book, example):
    for path in (book, example("paint-plant"), example("scenario-5")):
        before = path.read_bytes()
        assert run("refresh", path).exit_code == 0
        assert path.read_bytes() == before


def test_a_table_of_families_gains_only_new_families(example):
    path = example("paint-plant")
    before = read_workbook(path).machines[0].setup_time
    edit(path, Products={"A19": "Cream", "G19": "Whites", "A20": "Moss", "G20": "Greens"})
    run("refresh", path)
    rows = cells(path, "Setup time")
    assert rows[2][2:] == [*before, "Greens"]
    assert [row[1] for row in rows if row[:1] == ["Disperser"]] == [*before, "Greens"]


def test_a_list_gains_the_missing_pairs(tmp_path):
    sheets = {
        "Products": [["Product"], ["A"], ["B"], ["C"]],
        "Machines": [["Machine"], ["M"]],
        "Setup time": [["From", "To", "Value"], ["A", "B", 1], ["B", "A", 2]],
    }
    path = write(tmp_path / "book.xlsx", sheets)
    run("refresh", path)
    assert cells(path, "Setup time")[1:] == [
        ["A", "B", 1],
        ["B", "A", 2],
        ["A", "C"],
        ["B", "C"],
        ["C", "A"],
        ["C", "B"],
    ]
