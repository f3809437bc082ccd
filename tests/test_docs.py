import re
from pathlib import Path

from lineplan_excel import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_list_of_sheets_is_current():
    """To mend: python -m lineplan_excel.reference docs/sheets.md"""
    assert (ROOT / "docs" / "sheets.md").read_text("utf-8") == reference.page()


def test_the_python_example_runs(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "programming.md").read_text("utf-8"), re.DOTALL)
    exec(code, {})
    printed = capsys.readouterr().out.splitlines()
    assert (printed[0], printed[-1]) == ("optimal ['White', 'Blue', 'Black'] 380.0", "400.0")
