"""Makes a refresh's changes in a file. pyOfficeEditor moves formulas, names and shapes as Excel does."""

from collections.abc import Sequence
from typing import Any

from lineplan.internal import Text
from lineplan_excel.cells.grid import Refusal
from lineplan_excel.pages.page import Style
from lineplan_excel.pages.refresh import Extension
from lineplan_excel.xlsx.book import FileBook, damage_named


def extended(book: FileBook, extensions: Sequence[Extension]) -> bytes:
    from pyofficeeditor import PyOfficeEditorError
    from pyofficeeditor.excel import Workbook

    with damage_named(book.path):
        data = book.package.to_bytes()  # the editor does not take every kind of zip
    try:
        workbook = Workbook.from_bytes(data)
        for extension in extensions:
            _apply(workbook[extension.sheet], extension)
        return workbook.to_bytes()
    except (PyOfficeEditorError, ValueError) as failure:
        text = Text(
            "The tables could not be extended ({reason}). Add the rows and columns in Excel.",
            reason=str(failure),
        )
        raise Refusal(text) from failure


def _apply(sheet: Any, extension: Extension) -> None:
    from pyofficeeditor.excel import CellRef

    for at, count in extension.insert_rows:
        sheet.insert_rows(at, count)
    for at, count in extension.insert_columns:
        sheet.insert_columns(at, count)
    for (row, column), text in extension.texts.items():
        sheet.set_value(CellRef(row, column), text)
    for area, style in extension.styles:
        wanted = _format(sheet.get_format(CellRef(area.top, area.left)), style)
        for row in range(area.top, area.bottom + 1):
            for column in range(area.left, area.right + 1):
                sheet.set_format(CellRef(row, column), wanted)
    for column, width in extension.widths.items():
        sheet.set_column_width(column, max(width, sheet.column_width(column) or 0))


def _format(present: Any, style: Style) -> Any:
    from dataclasses import replace

    from pyofficeeditor.excel import Alignment, Border, Color, Fill

    return replace(
        present,
        number_format=style.number_format,
        font=replace(present.font, bold=style.bold, color=Color.from_rgb((style.colour or "#000000")[1:])),
        fill=Fill.solid(style.fill[1:]) if style.fill else Fill(),
        border=Border.all_sides("thin", "D0D0D0") if style.boxed else Border(),
        alignment=Alignment(horizontal=style.align, vertical="center", wrap_text=style.wrap),
    )
