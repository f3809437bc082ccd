"""Every xlwings call that the add-in makes must exist in both of xlwings' real engines.

The engines cannot be imported here, so their source is read. The calls are recorded while the buttons work.
"""

import ast
import re
import sys
from pathlib import Path

import pytest
import xlwings as xw

from lineplan_excel.live import actions, native, selftest
from tests.support.books import plain, write

XLWINGS = Path(xw.__file__).parent
LIVE = Path(native.__file__).parent


def engine_members(filename):
    """Whether each (class, member, is a setter) does something, as opposed to only raising an error."""
    members = {}
    classes = {
        c.name: c for c in ast.parse((XLWINGS / filename).read_text("utf-8")).body if isinstance(c, ast.ClassDef)
    }
    for name, definition in classes.items():
        bases = [classes[base.id] for base in definition.bases if isinstance(base, ast.Name) and base.id in classes]
        for function in (f for each in (*bases, definition) for f in each.body if isinstance(f, ast.FunctionDef)):
            is_setter = any(ast.unparse(decorator).endswith(".setter") for decorator in function.decorator_list)
            members[name, function.name, is_setter] = (
                not isinstance(function.body[-1], ast.Raise) or len(function.body) > 2
            )
            for target in re.findall(r"self\.(\w+) = ", ast.unparse(function)):
                members.setdefault((name, target, False), True)
    return members


def record_calls(work):
    """The members of the engine's objects that xlwings uses on behalf of our code."""
    calls = set()

    def watch(frame, event, _):
        if event == "call" and frame.f_code.co_filename == xw.main.__file__ and "self" in frame.f_locals:
            calls.add((type(frame.f_locals["self"]).__name__, frame.f_code))

    sys.setprofile(watch)
    try:
        work()
    finally:
        sys.setprofile(None)
    functions = [
        f for f in ast.walk(ast.parse(Path(xw.main.__file__).read_text("utf-8"))) if isinstance(f, ast.FunctionDef)
    ]
    by_line = {min(node.lineno for node in (f, *f.decorator_list)): f for f in functions}
    return {
        (owner, node.attr, isinstance(node.ctx, ast.Store))
        for owner, code in calls
        if code.co_firstlineno in by_line and code.co_name != "__init__"
        for node in ast.walk(by_line[code.co_firstlineno])
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "self.impl" and node.attr != "__class__"
    }


def test_every_call_exists_on_windows_and_on_mac(office, excel, tmp_path, monkeypatch):
    monkeypatch.setattr(actions, "folder_for_new_workbooks", lambda: tmp_path)
    sheets = plain()
    sheets["Products"].append(["New"])
    office.open(write(tmp_path / "book.xlsx", sheets))

    def work():
        selftest.self_test(excel, "en")
        actions.Session(excel.books["book.xlsx"]).refresh()
        excel.alert("done")

    used = record_calls(work)
    assert {("Range", "number_format", True), ("Charts", "add", False), ("App", "status_bar", True)} <= used
    for filename in ("_xlwindows.py", "_xlmac.py"):
        members = engine_members(filename)
        assert sorted(call for call in used if not members.get(call)) == [], filename


@pytest.mark.parametrize(
    "term", sorted(set(re.findall(r"\.([a-z_]+)(?=\.[gs]et\(|\n        setup)", (LIVE / "native.py").read_text())))
)
def test_every_applescript_term_is_in_excels_dictionary(term):
    assert f'("{term}", b"' in (XLWINGS / "mac_dict.py").read_text("utf-8")


def test_the_mac_internals_that_are_adjusted_are_there():
    source = (XLWINGS / "_xlmac.py").read_text("utf-8")
    assert "@atexit.register\ndef cleanup():" in source and "if c in cell_errors:" in source


def test_only_one_module_leaves_xlwings_own_interface():
    assert [path.name for path in LIVE.glob("*.py") if ".api" in path.read_text("utf-8")] == ["native.py"]
