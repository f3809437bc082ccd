"""`python -m lineplan_excel.cli.templates FOLDER` writes every template and example."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from lineplan_excel import examples
from lineplan_excel.schema.languages import LANGUAGES
from lineplan_excel.xlam.build import macro_workbook


def all_files() -> dict[str, Callable[[], bytes]]:
    """The contents of `workbook_templates`, by path within it."""
    files: dict[str, Callable[[], bytes]] = {}
    for language in LANGUAGES:
        files |= {f"{language}/{name}.xlsx": partial(examples.workbook, name, language) for name in examples.EXAMPLES}
        files[f"{language}/blank.xlsm"] = partial(macro_workbook, "blank", language)
    return files


if __name__ == "__main__":
    for name, contents in all_files().items():
        path = Path(sys.argv[1], name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents())
