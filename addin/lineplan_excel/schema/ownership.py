"""Tells Lineplan's result sheets from the planner's own.

A sheet is Lineplan's only if it has both one of our names and our mark. So a planner's own “Summary” is
never replaced, and a result sheet is kept for good by renaming it.
"""

from collections.abc import Iterator
from itertools import count, islice

from lineplan.internal import Language, Text
from lineplan_excel.cells.grid import Book
from lineplan_excel.schema.languages import LANGUAGES, spellings

MARK = Text("Written by Lineplan. Solving again replaces this sheet.")
"""Saved workbooks are recognised by these very words, in every language: they must never change."""

GUIDE, MEANING = Text("Start here"), Text("Meaning")
"""A template's first sheet, and the column that explains its settings."""

ROLES = {
    "summary": Text("Summary"),
    "timeline": Text("Timeline"),
    "sequence": Text("Sequence"),
    "quantities": Text("Quantities"),
    "costs": Text("Costs"),
    "load": Text("Load"),
    "stock": Text("Stock"),
    "orders": Text("Orders"),
    "materials": Text("Materials"),
    "problems": Text("Problems"),
    "read": Text("What was read"),
}


def _candidates(role: str, language: Language) -> Iterator[str]:
    title = ROLES[role].render(language)
    yield title
    yield f"{title} (Lineplan)"
    yield from (f"{title} (Lineplan {number})" for number in count(2))


def _role_named(name: str) -> str | None:
    for role in ROLES:
        for language in LANGUAGES.values():
            if name.casefold() in map(str.casefold, islice(_candidates(role, language), 50)):
                return role
    return None


def is_result_sheet(book: Book, name: str) -> bool:
    if _role_named(name) is None:
        return False
    marks = spellings(MARK)
    return any(value in marks for row in book.corner(name).rows.values() for value in row.values())


def result_sheets(book: Book) -> dict[str, str]:
    """The role of each result sheet that the workbook has, by the sheet's name."""
    return {name: _role_named(name) or "" for name in book.sheet_names if is_result_sheet(book, name)}


def name_for(role: str, book: Book, existing: dict[str, str], language: Language) -> str:
    """The sheet that has this role keeps its name, so that formulas which point at it go on working."""
    taken = {name.casefold() for name in book.sheet_names}
    free = (name for name in _candidates(role, language) if name.casefold() not in taken)
    return next((name for name, its_role in existing.items() if its_role == role), None) or next(free)
