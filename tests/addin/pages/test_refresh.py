import openpyxl

from lineplan import Problem
from lineplan_excel import read_workbook
from lineplan_excel.pages.template import Template
from lineplan_excel.xlsx.render import render
from tests.addin.reading.plants import typed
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


def test_a_blank_template_for_a_plant_becomes_a_plan(tmp_path):
    path = tmp_path / "plant.xlsx"
    path.write_bytes(render(Template(Problem([], []), plant=True).pages()))
    edit(
        path,
        Products={"A4": "Red", "C4": 5, "A5": "Blue", "C5": 7},
        Machines={"A4": "Old", "B4": "North", "A5": "New", "B5": "South"},
    )
    assert run("refresh", path).exit_code == 0
    assert cells(path, "Work centres")[3:5] == [["North"], ["South"]]
    assert openpyxl.load_workbook(path)["Work centres"]["D4"].number_format == "General"
    assert cells(path, "Processing rate")[2:] == [["Product", "Old", "New"], ["Red"], ["Blue"]]
    edit(
        path,
        Processing_time={"B4": 1, "B5": "x"},
        Processing_rate={"C5": 60},
        Processing_cost={"B4": 1, "C5": 2},
    )
    status, plan = run_json("solve", path)
    assert (status, plan["total_cost"], plan["problems"]) == (0, 19, [])


def test_setups_are_asked_only_between_products_that_can_run_there(tmp_path):
    sheets = {
        "Setup time": [["Machine", "From", "To", "Value"]],
        "Setup cost": [["Machine", "From"], ["Filler C", "Blue"]],
    }
    path = typed(tmp_path, sheets, {"Work centres!B3": "Red"})  # South starts set up for what it cannot make
    assert run("refresh", path).exit_code == 0
    assert cells(path, "Setup time")[1:] == [
        *([machine, *pair] for machine in ("Filler A", "Filler B") for pair in (("Red", "Blue"), ("Blue", "Red"))),
        *(["Filler C", *pair] for pair in (("Red", "Blue"), ("Red", "Green"), ("Blue", "Green"), ("Green", "Blue"))),
    ]
    assert cells(path, "Setup cost") == [
        ["Machine", "From", "Blue", "Green"],
        *(["Filler C", before] for before in ("Blue", "Red", "Green")),
    ]


def test_a_rate_list_and_the_work_centres_are_extended(tmp_path):
    rates = [["Product", "Machine", "Rate"], ["Red", "Filler C", 0], ["Blue", "Filler C", 60]]
    edits = {"Machines!A5": "Packer", "Machines!B5": "Annex", "Periods!A4": "W3"}
    path = typed(tmp_path, {"Processing rate": rates}, edits)
    assert run("refresh", path).exit_code == 0
    added = [["Green", "Filler C"], ["Red", "Packer"], ["Blue", "Packer"], ["Green", "Packer"]]
    assert cells(path, "Processing rate") == rates + added
    centres = cells(path, "Work centres")
    assert (centres[0][-3:], centres[3:]) == (["W1", "W2", "W3"], [["Annex"]])
    before = path.read_bytes()
    run("refresh", path)
    assert path.read_bytes() == before


def test_an_empty_rate_sheet_bars_no_product(tmp_path):
    path = write(tmp_path / "book.xlsx", plain() | {"Processing rate": [["Product"]]})
    before = read_workbook(path)
    assert run("refresh", path).exit_code == 0
    assert cells(path, "Processing rate") == [["Product"], ["White"], ["Açaí"], ["101"]]
    assert read_workbook(path).machines[2].processing_rate is before.machines[2].processing_rate is None
