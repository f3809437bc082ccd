"""Small workbooks, modelled on planners' files, that were once misread or refused."""

import json
from datetime import datetime
from pathlib import Path

from .books import write

CASES = Path(__file__).parent.parent / "data" / "cases"


def case(name):
    """A case's `sheets` as rows of cells, with its `note`, what is `right`, and the right `total_cost` or None."""
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"), object_hook=_date)


def case_sheets(name):
    return case(name)["sheets"]


def case_book(name, folder) -> Path:
    return write(Path(folder) / f"{name}.xlsx", case_sheets(name))


def _date(found):
    return datetime.fromisoformat(found["date"]) if set(found) == {"date"} else found
