"""Writes pages and a refresh's changes into an open workbook."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from lineplan_excel.grid import Area
from lineplan_excel.live import native
from lineplan_excel.live.book import LiveBook, cells_of, protected_sheet
from lineplan_excel.page import NUMBER_FORMATS, SERIES_COLOURS, Chart, Page, Style, Written
from lineplan_excel.refresh import Extension

_CHART_TYPES = {"gantt": "bar_stacked", "bars": "bar_clustered", "lines": "line_markers"}
_logger = logging.getLogger(__name__)


def as_typed(value: Written) -> Written:
    """Excel treats a string as if it were typed, so `007` would be 7 and `=A1` a formula, but for an apostrophe."""
    return "'" + value if isinstance(value, str) and value else value


class Writer:
    def __init__(self, book: LiveBook) -> None:
        self._live, self._book = book, book.book
        self._formats: dict[str, str] = {}
        self.blemishes: list[str] = []
        """What Excel refused that only concerns the look."""

    def write(self, pages: Sequence[Page]) -> None:
        with self._changing(page.name for page in pages):
            for page in pages:
                self._write(page)

    def extend(self, extensions: Sequence[Extension]) -> None:
        with self._changing(extension.sheet for extension in extensions):
            for extension in extensions:
                self._extend(self._book.sheets[extension.sheet], extension)

    def show(self, name: str) -> None:
        with self._cosmetic("show"):
            self._book.sheets[name].activate()

    @contextmanager
    def _changing(self, names: Iterable[str]) -> Iterator[None]:
        for name in names:
            if name in self._live.sheet_names and native.is_protected(self._book.sheets[name]):
                raise protected_sheet(name)
        with self._book.app.properties(screen_updating=False, calculation="manual"):
            yield

    @contextmanager
    def _cosmetic(self, what: str) -> Iterator[None]:
        """A missing printer or an older Excel must not cost the planner the plan."""
        try:
            yield
        except Exception as failure:
            _logger.debug("Excel refused: %s", what, exc_info=True)
            self.blemishes.append(f"{what}: {failure}")

    def _write(self, page: Page) -> None:
        sheets = self._book.sheets
        if page.name in self._live.sheet_names:
            sheet = sheets[page.name]  # cleared and not deleted, so that formulas which point at it survive
            for chart in list(sheet.charts)[::-1]:
                chart.delete()
            sheet.clear()
        else:
            sheet = sheets.add(page.name, after=sheets[len(sheets) - 1])
            with self._cosmetic("page setup"):
                sheet.show_gridlines = False
                native.print_one_page_wide(sheet)
        width = max(map(len, page.rows))
        sheet.range((1, 1)).value = [[*map(as_typed, row), *[None] * (width - len(row))] for row in page.rows]
        for row, column, target in page.links:
            shown = str(page.rows[row - 1][column - 1])
            arguments = ",".join('"' + text.replace('"', '""') + '"' for text in ("#" + target, shown))
            with self._cosmetic("link"):
                sheet.range((row, column)).formula = f"=HYPERLINK({arguments})"
        with self._cosmetic("formats"):
            self._dress(sheet, page)
        for chart in page.charts:
            with self._cosmetic("chart"):
                _draw(sheet, chart)

    def _dress(self, sheet: Any, page: Page) -> None:
        for column, width in page.widths.items():
            sheet.range((1, column)).column_width = width
        sheet.range((1, 1), (len(page.rows) + 1, 1)).row_height = 15
        sheet.range((1, 1)).row_height = 21
        for row, height in page.heights.items():
            sheet.range((row, 1)).row_height = height
        for area in page.merges:
            cells_of(sheet, area).merge()
        for area, style in page.styles:
            # The apostrophe keeps text as text, and a Text format would show a link as its formula.
            self._style(cells_of(sheet, area), style, as_text=False)

    def _style(self, cells: Any, style: Style, *, as_text: bool) -> None:
        """Each call is slow, so only what differs from a cleared cell is set."""
        if style.number_format != "General" and (as_text or style.number_format != "@"):
            cells.number_format = self._local(style.number_format)
        if style.bold:
            cells.font.bold = True
        if style.size != Style().size:
            cells.font.size = style.size
        if style.colour:
            cells.font.color = style.colour
        if style.fill:
            cells.color = style.fill
        if style.align:
            cells.horizontal_alignment = style.align
        if style.wrap:
            cells.wrap_text = True
            cells.vertical_alignment = "center"

    def _local(self, code: str) -> str:
        """A number format as this Excel spells it, which may follow its locale (xlwings issues 638 and 1925).

        The add-in's own sheet has a cell in each format, so Excel can be asked.
        """
        if code not in self._formats:
            self._formats[code] = code
            with self._cosmetic("number format"):
                samples = self._book.app.books[native.ADDIN].sheets[0]
                self._formats[code] = samples.range((NUMBER_FORMATS.index(code) + 1, 1)).number_format
        return self._formats[code]

    def _extend(self, sheet: Any, extension: Extension) -> None:
        for at, count in extension.insert_rows:
            cells_of(sheet, Area(at, 1, at + count - 1, 1 << 14)).insert("down")
        for at, count in extension.insert_columns:
            cells_of(sheet, Area(1, at, 1 << 20, at + count - 1)).insert("right")
        for area, _ in extension.styles:
            cells_of(sheet, area).number_format = self._local("General")
        for (row, column), texts in _runs_down(extension.texts).items():
            sheet.range((row, column)).value = [[as_typed(text)] for text in texts]
        with self._cosmetic("formats"):
            for area, style in extension.styles:
                cells = cells_of(sheet, area)
                cells.color, cells.font.bold, cells.font.color = (
                    None,
                    False,
                    "#000000",
                )  # inserted cells copy a neighbour
                self._style(cells, style, as_text=True)
            for column, width in extension.widths.items():
                cell = sheet.range((1, column))
                cell.column_width = max(width, cell.column_width)


def _runs_down(texts: dict[tuple[int, int], str]) -> dict[tuple[int, int], list[str]]:
    """Group cells that lie under one another, by the first of each group."""
    runs: dict[tuple[int, int], list[str]] = {}
    run: list[str] = []
    for row, column in sorted(texts, key=lambda cell: cell[::-1]):
        if (row - 1, column) not in texts:
            run = runs[row, column] = []
        run.append(texts[row, column])
    return runs


def _draw(sheet: Any, chart: Chart) -> None:
    drawn = sheet.charts.add(
        width=chart.width,
        height=chart.height,
        chart_type=_CHART_TYPES[chart.kind],
        source=cells_of(sheet, chart.data),
        plot_by="columns",
        anchor=sheet.range((chart.row, 1)),
        style=None,
    )
    for series, colour in zip(drawn.series, SERIES_COLOURS[chart.kind], strict=False):
        if chart.kind == "lines":
            series.line_color = colour
        else:
            series.fill_color = colour or "#FFFFFF"  # xlwings cannot take a fill away
        if colour is None:
            series.name = " "
    if chart.kind != "lines":
        drawn.category_axis.reverse_order = True
    drawn.title = chart.title
    drawn.value_axis.title = chart.axis_title
    drawn.legend.position = "bottom"
