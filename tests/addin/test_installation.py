import sys
from dataclasses import replace

import pytest

from lineplan import InvalidProblem
from lineplan.milp import cbc
from lineplan_excel import doctor
from lineplan_excel.xlam.build import record_of
from lineplan_excel.xlam.installation import Computer, install, remove
from tests.support.books import run

PLACES = {
    "win32": ["AppData/Roaming/Microsoft/Excel/XLSTART/lineplan.xlam"],
    "darwin": [
        "Library/Application Scripts/com.microsoft.Excel/lineplan.applescript",
        "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel/lineplan.xlam",
    ],
}


@pytest.fixture(params=PLACES)
def computer(request, tmp_path):
    home = tmp_path / "João d'Ávila"
    return Computer(request.param, home, home / "AppData" / "Roaming", sys.executable)


def files(computer):
    return sorted(path.relative_to(computer.home).as_posix() for path in computer.home.rglob("*") if path.is_file())


def failures(computer):
    return [str(finding.text) for finding in doctor.examine(computer) if finding.verdict == "FAIL"]


def test_install_twice_then_remove(computer):
    interpreter = str(computer.home / "ambiente virtual" / "python")
    install(computer, "en")
    install(replace(computer, interpreter=interpreter), "en")
    assert files(computer) == PLACES[computer.system]
    assert record_of(computer.addin).interpreter == interpreter
    (computer.addin.parent / "other.xlam").write_text("not ours")
    assert len(remove(computer)) == len(PLACES[computer.system])
    assert [name.rpartition("/")[2] for name in files(computer)] == ["other.xlam"]
    assert remove(computer) == []


def test_a_file_that_is_not_ours_is_left(computer):
    computer.addin.parent.mkdir(parents=True)
    computer.addin.write_text("mine")
    for action in (lambda: install(computer, "en"), lambda: remove(computer)):
        with pytest.raises(InvalidProblem, match="not Lineplan's add-in"):
            action()
    assert computer.addin.read_text() == "mine"


def test_doctor_finds_each_fault(computer, monkeypatch):
    assert ["is not at" in text for text in failures(computer)] == [True]
    install(replace(computer, interpreter="/gone/python"), "en")
    assert ["/gone/python, is gone" in text for text in failures(computer)] == [True]
    install(computer, "en")
    assert failures(computer) == []
    monkeypatch.setattr(doctor, "stamp", lambda: "upgraded")
    assert "stale" in failures(computer)[0]


def test_doctor_tries_each_engine_without_its_fallback(monkeypatch, tmp_path):
    monkeypatch.setattr(cbc, "executable", lambda: str(tmp_path / "missing"))
    assert [text[:29] for text in failures(Computer("linux", tmp_path, tmp_path, sys.executable))] == [
        "The solver CBC does not work."
    ]
    assert run("doctor").exit_code == 1
