import io
from pathlib import Path

import openpyxl
import pytest

from lineplan_excel import solve_workbook
from lineplan_excel.cli.templates import all_files
from tests.support.books import parts

FOLDER = Path(__file__).parents[3] / "workbook_templates"


def test_the_folder_holds_just_the_generated_files():
    assert {path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*.xls*")} == set(all_files())


@pytest.mark.parametrize("name", all_files())
def test_each_file_is_what_its_source_gives(name):
    """To mend: python -m lineplan_excel.cli.templates workbook_templates"""
    assert parts(FOLDER / name) == parts(io.BytesIO(all_files()[name]()))


def test_a_template_guides_the_planner(example):
    products = openpyxl.load_workbook(example("blank"))["Products"]
    assert (products["C3"].value, products.freeze_panes) == ("Demand (dj)", "A4")
    assert (products["A4"].number_format, products["A4"].fill.fill_type) == ("@", "solid")
    assert any(rule.type == "list" and "MTS,MTO" in rule.formula1 for rule in products.data_validations.dataValidation)


def test_the_paint_plant_saves_most_of_its_setup_cost(example):
    plan = solve_workbook(example("paint-plant"))
    assert (plan.status, plan.problems, len(plan.sequence)) == ("optimal", [], 15)
    assert plan.costs["setup"] < plan.current.costs["setup"] / 2
