"""The installed xlwings' VBA, changed so that no workbook has a say in what runs.

As shipped, it takes the interpreter from a sheet of the active workbook or a file beside it, runs code that
is embedded there, and puts the workbook's name and path into a shell command.
"""

import re
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from lineplan.text import Text
from lineplan_excel.grid import Refusal

CHANGES = (
    # Our own GetConfig and ShowError take the place of these.
    (r"^(Function GetConfig|Function GetConfigFromSheet|Sub ShowError)\(.*?^End (Function|Sub)\n", "", 3),
    (r"\b(Active|This)Workbook\.FullName\b", '""', None),
    (r"\bActiveWorkbook\b", "ThisWorkbook", None),
    (r"^(\s*)MsgBox ", r"\1ShowError ", None),
    (r'PROJECT_NAME As String = "myaddin"', 'PROJECT_NAME As String = "lineplan"', 1),
    # The current folder may be the workbook's: take neither modules nor cmd.exe from it.
    (r'" -B -c ', '" -P -B -c ', 2),
    (r'"cmd\.exe ', 'Environ("ComSpec") & " ', 3),
    # On a Mac the interpreter goes to the shell as it is, so ours is already quoted.
    (r"ToPosixPath\(PYTHON_MAC\)", "PYTHON_MAC", 1),
    (r'"xlwings-" & XLWINGS_VERSION & "\.applescript"', '"lineplan.applescript"', 1),
)


def xlwings_folder() -> Path:
    spec = find_spec("xlwings")  # importing it would be slow
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent


def launcher() -> str:
    source = (xlwings_folder() / "xlwings_custom_addin.bas").read_text("cp1252")
    for pattern, replacement, expected in CHANGES:
        source, count = re.subn(pattern, replacement, source, flags=re.MULTILINE | re.DOTALL)
        if count == 0 or expected not in (None, count):
            text = Text(
                "The add-in cannot be built safely from xlwings {version}. Run “pip install xlwings==0.37.8”.",
                version=version("xlwings"),
            )
            raise Refusal(text)
    return source


def for_mac_shell(interpreter: str) -> str:
    """The path in bash's $'…' quotes, as plain ASCII with nothing that AppleScript splits on."""
    escaped = "".join(chr(b) if re.fullmatch(rb"[\w/.-]", bytes([b])) else f"\\x{b:02x}" for b in interpreter.encode())
    return f"$'{escaped}' -P"
