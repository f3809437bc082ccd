"""The built add-in, examined without running it."""

import ast
import importlib
import inspect
import re
import sys

import pytest
from lxml import etree
from openxml_audit import OpenXmlValidator
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyvbaanalysis import ConditionalCompilationEnvironment, analyze_workbook

from lineplan import InvalidProblem
from lineplan_excel import examples
from lineplan_excel.languages import LANGUAGES
from lineplan_excel.live import actions, entry, functions
from lineplan_excel.xlam import launcher, sources
from lineplan_excel.xlam.build import build_addin, record_of
from tests.support.books import parts, run

INTERPRETER = r"C:\Users\João & Zoë\my env\Scripts\python.exe"


@pytest.fixture(scope="module", params=LANGUAGES)
def addin(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "lineplan.xlam"
    path.write_bytes(build_addin(INTERPRETER, request.param))
    return path


def vba(path):
    with ExcelFile(path) as file:
        return {name: file.get_module(name).replace("\r\n", "\n") for name in file.module_names()}


def without_comments(source):
    return "\n".join(line for line in source.splitlines() if not line.strip().startswith("'"))


@pytest.mark.parametrize("mac", [0, 1])
def test_vba_analysis(addin, mac, tmp_path):
    constants = {"VBA7": 1, "Mac": mac, "Win32": 1 - mac, "Win64": 1 - mac, "MAC_OFFICE_VERSION": 16 * mac}
    template = tmp_path / "template.xlsm"
    template.write_bytes(examples.workbook("blank", with_macros=True))
    for path in (addin, template):
        found = analyze_workbook(path, conditional_compilation=ConditionalCompilationEnvironment(constants))
        faults = [(name, each.severity.value, each.message) for name, module in found.items() for each in module]
        assert [fault for fault in faults if fault[0] != "xlwings" or fault[1] == "error"] == []


def test_xlwings_gets_the_recorded_interpreter_and_nothing_from_a_workbook(addin):
    modules = vba(addin)
    excel = ExcelApplication()
    excel.add_workbook()
    excel.add_module(modules["LineplanSettings"], name="LineplanSettings")
    assert excel.evaluate('GetConfig("INTERPRETER_WIN", "")') == record_of(addin).interpreter == INTERPRETER
    assert excel.evaluate('GetConfig("ADD_WORKBOOK_TO_PYTHONPATH", "true")') == "false"
    code = without_comments(modules["xlwings"])
    assert not re.search(r"ActiveWorkbook|ThisWorkbook\.FullName|MsgBox|Function GetConfig\(|\"cmd\.exe", code)
    assert re.findall(r"\S+ -B -c", code) == ["-P -B -c"] * 2
    assert "Copyright (C) 2014-present, Zoomer Analytics LLC" in modules["xlwings"]


def test_an_xlwings_that_has_changed_is_refused(monkeypatch, tmp_path):
    source = (launcher.xlwings_folder() / "xlwings_custom_addin.bas").read_text("cp1252")
    (tmp_path / "xlwings_custom_addin.bas").write_text(
        source.replace("Function GetConfig(", "Function Setting("), "cp1252"
    )
    monkeypatch.setattr(launcher, "xlwings_folder", lambda: tmp_path)
    with pytest.raises(InvalidProblem, match="cannot be built safely"):
        launcher.launcher()


@pytest.mark.skipif(sys.platform == "win32", reason="needs bash")
def test_the_mac_interpreter_reaches_the_shell_whole():
    import subprocess

    path = "/Users/João d'Ávila|$x/my env/python"
    quoted = launcher.for_mac_shell(path)
    assert quoted.isascii() and "|" not in quoted
    assert subprocess.check_output(["bash", "-c", f"printf '%s\\n' {quoted}"]).decode().splitlines() == [path, "-P"]


def test_every_ribbon_callback_exists_and_every_button_has_a_tip(addin):
    contents = parts(addin)
    assert b'Target="customUI/customUI.xml"' in contents["_rels/.rels"]
    controls = list(etree.fromstring(contents["customUI/customUI.xml"]).iter())
    allowed = {"id", "label", "screentip", "supertip", "imageMso", "size", "onAction", "tag"}
    assert {name for control in controls for name in control.attrib} == allowed
    callbacks = {control.get("onAction") for control in controls} - {None}
    assert callbacks == set(re.findall(r"Public Sub (Ribbon\w+)\(Control As Object\)", vba(addin)["Lineplan"]))
    assert sum(bool(control.get("supertip")) for control in controls) == len(callbacks) == 7
    assert [control.get("tag") for control in controls if control.get("tag")] == list(examples.EXAMPLES)
    assert [error for error in OpenXmlValidator().validate(addin).errors if "customUI" in (error.part_uri or "")] == []


def test_the_run_python_target_exists_with_its_arguments(addin):
    source = vba(addin)["Lineplan"]
    (call,) = re.findall(r"RunPython (.*)", source.replace("_\n", ""))
    command = "".join(piece.strip()[1:-1] if piece.strip()[0] == '"' else "0" for piece in call.split(" & "))
    imported, called = ast.parse(command).body
    target = getattr(importlib.import_module(imported.module), imported.names[0].name)
    assert target is entry.run and len(called.value.args) == len(inspect.signature(target).parameters)
    assert set(re.findall(r'OnWorkbook\(? ?"(\w+)"', source)) == set(actions.ON_A_WORKBOOK)


def test_every_function_wrapper_matches_its_python_function(addin):
    modules = vba(addin)
    assert f'XLPy.CallUDF("{functions.__name__}"' in modules["LineplanCalls"]
    wrappers = re.findall(
        r'Function (LINEPLAN_\w+)\((.*?)\) As(.*?)CallPython\("(\w+)", Array\((.*?)\)\)\n',
        modules["LineplanFunctions"],
        re.DOTALL,
    )
    assert [name.lower() for name, *_ in wrappers] == [name for name in vars(functions) if name.startswith("lineplan_")]
    for name, declared, body, target, passed in wrappers:
        parameters = list(inspect.signature(getattr(functions, target)).parameters.values())
        assert target == name.lower() and len(passed.split(",")) == len(parameters)
        assert ["Optional" in each for each in declared.split(",")] == [p.default is None for p in parameters[2:]]
        assert ("Application.Volatile" in body) == (name != "LINEPLAN_SEQUENCE")
        assert f'!{name}"' in modules["LineplanFunctions"]  # its argument help


def test_on_a_mac_a_function_says_that_it_needs_windows():
    excel = ExcelApplication()
    excel.add_workbook()
    modules = sources.modules("python", "en")
    for name in ("LineplanCalls", "LineplanSettings"):
        excel.add_module(modules[name], name=name)
    excel.add_module("Function OnMac()\nOnMac = True\nEnd Function", name="Mac")
    assert excel.evaluate('CallPython("lineplan_cost", 1)').startswith(
        "#Lineplan: Worksheet functions need Excel for Windows"
    )


def test_the_sheet_button_notices_a_missing_addin(tmp_path):
    path = tmp_path / "book.xlsm"
    assert run("new", path).exit_code == 0
    assert b"SolveWithLineplan" in parts(path)["xl/drawings/vmlDrawing1.vml"]
    assert ExcelApplication.open(path).evaluate("HasLineplan()") is False


def test_build_works_on_any_system(tmp_path):
    for _ in range(2):
        assert run("addin", "build", "--out", tmp_path / "lineplan.xlam").exit_code == 0
    assert record_of(tmp_path / "lineplan.xlam").interpreter == sys.executable
