"""Solve and Stop with Windows' Python: the add-in's own command line, cmd.exe and file locks, over a fake Excel.

`.ci/windows` runs this with the installed Python, and gives it the repository's folder.
"""

import ctypes
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(sys.argv[1])
sys.path.append(str(ROOT))

from benchmarks.lot_sizing import weekly  # noqa: E402
from lineplan_excel import write_workbook  # noqa: E402
from lineplan_excel.live.channel import decode, encode  # noqa: E402
from lineplan_excel.xlsx.book import FileBook  # noqa: E402
from tests.support.interpreted import interpreted_addin  # noqa: E402

AROUND = """
import sys
from pathlib import Path
sys.path.append({root!r})
from tests.support.fake_excel import FakeExcel
with FakeExcel("windows") as excel:
    excel.open({book!r})
    excel.do('Workbooks("long.xlsx").Sheets("Settings").Range({cell}).Value = 9999')
    {code}
    excel.save("long.xlsx", Path({book!r}))
"""
GENERIC_READ, OPEN_EXISTING, SHARING_VIOLATION = 0x80000000, 3, 32


def is_in_use(path):
    """As VBA's `Open … Lock Read Write` finds out."""
    kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    handle = kernel.CreateFileW(str(path), GENERIC_READ, 0, None, OPEN_EXISTING, 0, None)
    if handle == -1:
        return ctypes.get_last_error() == SHARING_VIOLATION
    kernel.CloseHandle(handle)
    return False


def progress_of(reply):
    try:
        return decode(reply.with_suffix(".progress").read_text())
    except PermissionError:
        return ""


def command_for(book):
    """What the VBA would start for this workbook, inside a fake Excel, and the file of its reply."""
    vba = interpreted_addin(interpreter=sys.executable)
    vba.run("LineplanSolve")
    command = vba.evaluate("Commands()").splitlines()[0]
    (code,) = re.findall(r'-c "(.*?)"', command)
    *_, subject, reply = re.findall(r"'(\w+)'", code)
    rows = FileBook(book).grid("Settings").rows
    row = next(number for number, cells in rows.items() if str(cells.get(1)).startswith("Time limit"))
    script = book.with_name("around.py")
    own = code.replace(subject, encode(book.name))
    script.write_text(AROUND.format(root=str(ROOT), book=str(book), cell=f'"B{row}"', code=own), "utf-8")
    return command.replace(code, f"import runpy; runpy.run_path({str(script)!r})"), Path(decode(reply))


with tempfile.TemporaryDirectory() as folder:
    book = Path(folder, "long.xlsx")
    write_workbook(weekly(20, 8, 1), book)
    command, reply = command_for(book)
    log = reply.with_suffix(".log")
    reply.with_suffix(".progress").touch()
    process = subprocess.Popen(command)
    while "best cost" not in progress_of(reply):
        assert process.poll() is None, log.read_text(errors="replace")
        time.sleep(0.2)
    assert is_in_use(log), "a Python that runs must keep its log in use"
    reply.with_suffix(".stop").touch()
    assert process.wait(300) == 0, log.read_text(errors="replace")
    assert not is_in_use(log), "a Python that has ended must leave its log free"
    status, message = reply.read_text().split()
    assert status == "feasible", decode(message)
    assert FileBook(book).grid("Summary").get(5, 2) > 0
    for path in reply.parent.glob(f"{reply.stem}.*"):
        path.unlink()
    print(f"Stopped: {decode(message)}")
