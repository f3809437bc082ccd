"""Puts the add-in where Excel loads it at start-up. Everything is in the user's own folders."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from lineplan.internal import Text
from lineplan_excel.cells.grid import Refusal
from lineplan_excel.xlam.build import build_addin, record_of
from lineplan_excel.xlam.sources import written
from lineplan_excel.xlsx.save import save

_MAC_STARTUP = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
_MAC_SCRIPTS = "Library/Application Scripts/com.microsoft.Excel"
NO_EXCEL = Text("The add-in needs Excel on Windows or a Mac. The other commands work on any system.")


@dataclass(frozen=True)
class Computer:
    system: str
    home: Path
    app_data: Path
    interpreter: str

    @classmethod
    def this(cls) -> "Computer":
        home = Path.home()
        # The interpreter's path is not resolved: a virtual environment's is a link that must be kept.
        return cls(sys.platform, home, Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming"), sys.executable)

    @property
    def addin(self) -> Path | None:
        """None on a system that has no Excel."""
        folders = {"win32": self.app_data / "Microsoft" / "Excel" / "XLSTART", "darwin": self.home / _MAC_STARTUP}
        return folders[self.system] / "lineplan.xlam" if self.system in folders else None

    @property
    def script(self) -> Path | None:
        """The AppleScript through which a Mac starts Python. It has a name of ours, so that it is ours to remove."""
        return self.home / _MAC_SCRIPTS / "lineplan.applescript" if self.system == "darwin" else None


def script_source() -> bytes:
    return written("lineplan.applescript").encode()


def _addin_path(computer: Computer) -> Path:
    if computer.addin is None:
        raise Refusal(NO_EXCEL)
    if computer.addin.exists() and record_of(computer.addin) is None:
        raise Refusal(
            Text("{file} is not Lineplan's add-in, or is damaged. Move it away first.", file=str(computer.addin))
        )
    return computer.addin


def cannot_change(failure: OSError) -> Refusal:
    text = Text(
        "{file} could not be changed ({reason}). Close Excel, and try again.",
        file=failure.filename,
        reason=failure.strerror,
    )
    return Refusal(text)


def install(computer: Computer, language: str) -> Path:
    addin = _addin_path(computer)
    files = {addin: build_addin(computer.interpreter, language)}
    if computer.script:
        files[computer.script] = script_source()
    for path, data in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as failure:
            raise cannot_change(failure) from failure
        save(path, data)
    return addin


def remove(computer: Computer) -> list[Path]:
    present = [path for path in (_addin_path(computer), computer.script) if path and path.exists()]
    try:
        for path in present:
            path.unlink()
    except OSError as failure:
        raise cannot_change(failure) from failure
    return present
