"""What the stand-in RunPython starts: it puts xlwings on LibreOffice, then runs the add-in's own command."""

import os
import sys
from pathlib import Path

from tests.support import engine, office

if __name__ == "__main__":
    folder = Path(os.environ["LINEPLAN_TEST_FOLDER"])
    (folder / "command.txt").write_text(sys.argv[1], "utf-8")
    engine.attach(office.connect(os.environ["LINEPLAN_TEST_PIPE"]), folder / "alerts.txt")
    if (folder / "sabotage.py").exists():
        exec((folder / "sabotage.py").read_text())
    exec(sys.argv[1])
