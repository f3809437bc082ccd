"""The few things that xlwings has no one call for on both Windows and Mac."""

import atexit
import re
import sys
from typing import Any

import xlwings as xw

ADDIN = "lineplan.xlam"
ERROR = re.compile(r"#(N/[AD]|[^\W\d][\w/]*[!?])")
"""An error value as Excel shows it, in any language."""


def on_mac() -> bool:
    return sys.platform == "darwin"


class _AnyError:
    def __contains__(self, shown: object) -> bool:
        return isinstance(shown, str) and bool(ERROR.fullmatch(shown))


def calling_app() -> Any:
    """The Excel that started this process."""
    if not on_mac():
        return xw.Book.caller().app
    from xlwings import _xlmac

    # On exit xlwings would run whichever macro is called CleanUp, which may be the planner's.
    atexit.unregister(_xlmac.cleanup)
    # It also knows only seven errors, in English, and reads the others as blanks.
    _xlmac.cell_errors = _AnyError()
    return xw.apps.active


def is_read_only(book: Any) -> bool:
    return bool(book.api.read_only.get() if on_mac() else book.api.ReadOnly)


def has_protected_structure(book: Any) -> bool:
    return bool(book.api.protect_structure.get() if on_mac() else book.api.ProtectStructure)


def is_protected(sheet: Any) -> bool:
    return bool(sheet.api.protect_contents.get() if on_mac() else sheet.api.ProtectContents)


def may_hold_values(cells: Any) -> bool:
    """False only if the range is known to be empty. Hidden and filtered rows count."""
    return on_mac() or bool(cells.sheet.book.app.api.WorksheetFunction.CountA(cells.api))


def unrounded(cells: Any) -> Any:
    """A range's values without the rounding to four places that Windows applies to currency cells."""
    values = cells.api.Value2
    return values if isinstance(values, tuple) else ((values,),)


def print_one_page_wide(sheet: Any) -> None:
    if on_mac():
        setup = sheet.api.page_setup_object
        setup.zoom.set(False)
        setup.fit_to_pages_wide.set(1)
        setup.fit_to_pages_tall.set(999)
    else:
        setup = sheet.api.PageSetup
        setup.Zoom = False
        setup.FitToPagesWide = 1
        setup.FitToPagesTall = False
