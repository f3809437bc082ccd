"""The steps of .ci/windows. A bare Windows Python runs this, apart from the bundle that it tries."""

import ctypes
import json
import os
import shutil
import subprocess
import sys
import time
import zipfile
from ctypes import wintypes
from pathlib import Path

ROOT = Path(__file__).absolute().parents[1]
USER = Path(r"C:\João da Silva")
UNZIPPED = USER / "Área de Trabalho" / "Lineplan"
TEMP = USER / "Temp"
INSTALLED = USER / "Local" / "Programs" / "Lineplan"
PYTHON = INSTALLED / "python" / "python.exe"
ADDIN = USER / "Roaming" / "Microsoft" / "Excel" / "XLSTART" / "lineplan.xlam"
faults: list[str] = []
"""Those that fail the run at its end, and need not keep the later steps from running."""


def check(holds: bool, complaint: object) -> None:
    if not holds:
        sys.exit(f"FAILED: {complaint}")


def files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def running() -> list[str]:
    """The programs that are running from the user's folder."""
    ids, size = (wintypes.DWORD * 1024)(), wintypes.DWORD()
    ctypes.windll.psapi.EnumProcesses(ids, ctypes.sizeof(ids), ctypes.byref(size))
    kernel, programs = ctypes.windll.kernel32, []
    for each in ids[: size.value // ctypes.sizeof(wintypes.DWORD)]:
        process, name = kernel.OpenProcess(0x1000, False, each), ctypes.create_unicode_buffer(1024)
        kernel.QueryFullProcessImageNameW(process, 0, name, ctypes.byref(wintypes.DWORD(len(name))))
        kernel.CloseHandle(process)
        programs.append(name.value)
    return [program for program in programs if Path(program).is_relative_to(USER)]


def step(title: str, program: Path, *arguments: object, fails: bool = False) -> str:
    """Run a program from its own folder, as Explorer does. It may leave no process and no temporary file."""
    print(f"== {title}")
    command = [str(program), *map(str, arguments)]
    if program.suffix == ".cmd":
        command = ["cmd", "/c", "call", *command]
    before, started = running(), time.monotonic()
    folder = program.parent if program.suffix == ".cmd" else USER
    done = subprocess.run(
        command, cwd=folder, input=b"\r\n", stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=400, check=False
    )
    output = done.stdout.decode("cp1252", "replace").strip()
    print(f"{output[:300] if output.startswith('{') else output}\n({time.monotonic() - started:.0f} s)")
    check(bool(done.returncode) == fails, f"exit status {done.returncode}")
    check(running() == before, f"left running: {running()}")
    if left := sorted(TEMP.rglob("*")):
        faults.append(f"{title} left temporary files: {', '.join(map(str, left))}")
        shutil.rmtree(TEMP)
        TEMP.mkdir()
    return output


def install() -> None:
    step("Install", UNZIPPED / "Install.cmd")
    check(ADDIN.exists(), "no add-in")
    first = files(INSTALLED)
    pipe = subprocess.PIPE
    with subprocess.Popen([PYTHON, "-B", "-c", "print(flush=True); input()"], stdin=pipe, stdout=pipe) as busy:
        busy.stdout.readline()
        check(running() == [str(PYTHON)], f"a running Python goes unseen: {running()}")
        for script in (UNZIPPED / "Install.cmd", INSTALLED / "Uninstall.cmd"):
            check("is in use" in step(f"{script.stem} while Python runs", script, fails=True), "no clear message")
        busy.communicate(b"\n")
    check(files(INSTALLED) == first and ADDIN.exists(), "a refusal changed the installation")
    step("Install again", UNZIPPED / "Install.cmd")
    check(files(INSTALLED) == first, "installing again gave other files")


def solve() -> list[Path]:
    book = INSTALLED / "plano de produção.xlsx"
    step("new", INSTALLED / "lineplan.cmd", "new", book, "--example", "scenario-2")
    for engine in ("CBC", "HiGHS"):
        arguments = ("solve", book, "--solver", engine, "--json")
        plan = json.loads(step(f"solve with {engine}", INSTALLED / "lineplan.cmd", *arguments))
        check((plan["status"], round(plan["total_cost"], 2), plan["problems"]) == ("optimal", 26481.17, []), plan)
    return sorted([book, Path(plan["file"])])


def main(bundle: str) -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8")
    ctypes.windll.user32.GetDesktopWindow()  # else Wine starts its desktop from a step, whose pipe it keeps open
    TEMP.mkdir(parents=True)
    os.environ.update(APPDATA=str(USER / "Roaming"), LOCALAPPDATA=str(USER / "Local"), TEMP=str(TEMP), TMP=str(TEMP))
    with zipfile.ZipFile(bundle) as archive:
        archive.extract("Lineplan/Install.cmd", UNZIPPED.parent)
        check(
            "Extract the whole" in step("Install from inside the zip", UNZIPPED / "Install.cmd", fails=True), "no hint"
        )
        archive.extractall(UNZIPPED.parent)
    install()
    shutil.rmtree(UNZIPPED)
    step("Doctor", INSTALLED / "Doctor.cmd")
    step("pywin32", PYTHON, "-E", "-P", "-c", "import pythoncom, win32com.client; print(pythoncom.__file__)")
    books = solve()
    try:
        step("Stop", PYTHON, ROOT / "tests" / "windows" / "stop.py", ROOT)
    except SystemExit as failure:  # Uninstall is still worth trying
        faults.append(f"Stop {failure}")
    step("Uninstall", INSTALLED / "Uninstall.cmd")
    check(files(USER) == books, f"only the workbooks should be left: {files(USER)[:20]}")
    check(sorted(INSTALLED.iterdir()) == books, f"folders are left: {list(INSTALLED.iterdir())}")
    check(not faults, "\n".join(faults))


if __name__ == "__main__":
    main(sys.argv[1])
