"""Runs before the add-in's own command in LibreOffice tests: it puts xlwings on that LibreOffice."""

import os
from pathlib import Path

FOLDER = Path(os.environ["LINEPLAN_TEST_FOLDER"])

if (FOLDER / "sabotage.py").exists():
    exec((FOLDER / "sabotage.py").read_text())

from tests.support import engine, office  # noqa: E402

engine.attach(office.connect(os.environ["LINEPLAN_TEST_PIPE"]), FOLDER / "alerts.txt")
