"""Runs LibreOffice, with the add-in loaded and a stand-in for the launcher, which only Excel can run."""

import os
import shutil
import signal
import subprocess
import sys
import time
import uuid
from pathlib import Path

DEBIAN_PACKAGES = "/usr/lib/python3/dist-packages"
ROOT = Path(__file__).parents[2]

# Like xlwings' own RunPython, this starts Python on the command and waits for it. A Shell that waits
# would keep LibreOffice from answering Python.
LAUNCHER = """
Public Function RunPython(PythonCommand As String)
    Dim ended As String, waited As Long
    ended = Environ("LINEPLAN_TEST_FOLDER") & "/ended"
    Shell Environ("LINEPLAN_TEST_LAUNCHER"), 0, Chr(34) & PythonCommand & Chr(34), False
    Do While Dir(ended) = "" And waited < 2400
        Wait 50
        waited = waited + 1
    Loop
    Kill ended
End Function

Public Function XLPy()
    Err.Raise 1000
End Function
"""

# Presses a ribbon button as Office does, with a control that has a tag.
RIBBON = """
Type FakeControl
    Tag As String
End Type

Public Function Press(Callback As String, Tag As String) As String
    Dim control As FakeControl
    control.Tag = Tag
    Select Case Callback
{cases}
    End Select
    Press = LineplanStatus()
End Function

Public Function ExcelState() As String
    ExcelState = Application.ScreenUpdating & "|" & Application.Calculation & "|" & Application.StatusBar
End Function
"""


def import_uno():
    """The module, or None. Debian installs it for the system's Python, outside any virtual environment."""
    sys.path.append(DEBIAN_PACKAGES)
    try:
        import uno
    except ImportError:
        return None
    finally:
        sys.path.remove(DEBIAN_PACKAGES)
    return uno


def properties(**values):
    uno = import_uno()
    structs = []
    for name, value in values.items():
        structs.append(uno.createUnoStruct("com.sun.star.beans.PropertyValue"))
        structs[-1].Name, structs[-1].Value = name, value
    return tuple(structs)


def connect(pipe):
    context = import_uno().getComponentContext()
    resolver = context.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", context)
    remote = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
    return remote.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", remote)


def load(desktop, path, **options):
    if Path(path).suffix == ".xlam":
        options["FilterName"] = "Calc MS Excel 2007 VBA XML"
    return desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, properties(MacroExecutionMode=4, **options))


def run_macro(document, name, *arguments):
    address = f"vnd.sun.star.script:VBAProject.{name}?language=Basic&location=document"
    return document.getScriptProvider().getScript(address).invoke(arguments, (), ())[0]


def is_available():
    return bool(shutil.which("soffice") and import_uno())


class Office:
    def __init__(self, folder):
        from lineplan_excel.xlam.build import build_addin
        from lineplan_excel.xlam.interface import BUTTONS

        self.folder = folder
        self.pipe = f"lineplan{uuid.uuid4().hex}"
        self.alerts_file = folder / "alerts.txt"
        self.sabotage_file = folder / "sabotage.py"
        self.documents = folder / "Meus documentos"
        launcher = folder / "launch"
        launcher.write_text(
            f'#!/bin/sh\ncd "{ROOT}" && "{sys.executable}" -m tests.support.launch "$@"\ntouch "{folder}/ended"\n'
        )
        launcher.chmod(0o755)
        (folder / "pasta temporária").mkdir()
        environment = {
            "LINEPLAN_TEST_LAUNCHER": str(launcher),
            "LINEPLAN_TEST_PIPE": self.pipe,
            "LINEPLAN_TEST_FOLDER": str(folder),
            "TEMP": str(folder / "pasta temporária"),
            "XDG_DOCUMENTS_DIR": str(self.documents),
            "LC_ALL": "C.UTF-8",
        }
        self.process = subprocess.Popen(
            [
                "soffice",
                "--headless",
                "--norestore",
                f"--accept=pipe,name={self.pipe};urp;",
                f"-env:UserInstallation={(folder / 'profile').as_uri()}",
            ],
            env=os.environ | environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.desktop = self._wait_for_desktop()
        cases = "\n".join(f'        Case "{b.macro}"\n            {b.macro} control' for b in BUTTONS)
        stand_ins = {"xlwings": LAUNCHER, "Ribbon": RIBBON.format(cases=cases)}
        (folder / "lineplan.xlam").write_bytes(build_addin(sys.executable, "en", stand_ins))
        self.addin = load(self.desktop, folder / "lineplan.xlam")

    def _wait_for_desktop(self):
        for _ in range(600):
            try:
                return connect(self.pipe)
            except Exception:
                time.sleep(0.1)
        raise TimeoutError("LibreOffice did not start")

    def open(self, path, **options):
        document = load(self.desktop, path, **options)
        self.activate(document)
        return document

    def activate(self, document):
        frame = document.getCurrentController().getFrame()
        frame.activate()
        self.desktop.setActiveFrame(frame)

    def macro(self, name, *arguments):
        return run_macro(self.addin, name, *arguments)

    def press(self, callback, tag=""):
        return self.macro("Ribbon.Press", callback, tag)

    def alerts(self):
        return self.alerts_file.read_text("utf-8").splitlines() if self.alerts_file.exists() else []

    def workbooks(self):
        return [each for each in self.desktop.Components if each.Title != "lineplan.xlam"]

    def save_copy(self, document, path):
        document.storeToURL(path.as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))
        return path

    def reset(self):
        for document in self.workbooks():
            document.close(True)
        self.alerts_file.unlink(missing_ok=True)
        self.sabotage_file.unlink(missing_ok=True)

    def stop(self):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
