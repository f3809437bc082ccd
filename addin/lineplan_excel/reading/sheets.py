"""Finds the input sheets of a workbook and the tables on them."""

from functools import cache, cached_property

from lineplan.internal import Text
from lineplan_excel import schema
from lineplan_excel.cells.grid import Book, Grid, Value
from lineplan_excel.reading.cells import Cells
from lineplan_excel.reading.formats import needs_format
from lineplan_excel.reading.log import Log
from lineplan_excel.reading.names import Names, Terms, fold
from lineplan_excel.reading.tables import Table, find_table, second_table
from lineplan_excel.schema.columns import Sheet, in_format
from lineplan_excel.schema.languages import LANGUAGES
from lineplan_excel.schema.ownership import is_result_sheet


@cache
def _titles_of(version: int) -> Terms:
    return Terms({sheet.key: (sheet.title, *sheet.aliases) for sheet in schema.SHEETS if sheet.since <= version})


@cache
def _headers_of(version: int) -> Terms:
    sheets = [in_format(sheet, version) for sheet in schema.SHEETS if sheet.since <= version]
    return Terms({"header": [column.title for sheet in sheets for column in sheet.columns]})


class Sheets:
    """The state that the parts of the reader share."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.log = Log()
        self.cells = Cells(self.log)
        self.titles: dict[str, str] = {}
        """The workbook's name for each input sheet that it has."""
        self.tables: dict[str, list[Table]] = {}
        self.names: dict[str, Names] = {}
        """The products, the machines and so on, by the key of their sheet."""
        self.format = 1
        """The names of later formats count only once the settings have said which one the workbook has."""
        self._others: list[str] = []
        self._grids: dict[str, Grid] = {}
        self._match_titles()

    @property
    def is_lineplan(self) -> bool:
        return any(sheet.key in self.titles for sheet in schema.SHEETS if sheet.required)

    @cached_property
    def language(self) -> str:
        """The language of most sheet names."""

        def matches(code: str) -> int:
            titles = {fold(sheet.title.render(LANGUAGES[code])) for sheet in schema.SHEETS}
            return sum(fold(title) in titles for title in self.titles.values())

        return max(LANGUAGES, key=matches)

    def grid(self, sheet: Sheet) -> Grid | None:
        if sheet.key in self.titles and sheet.key not in self._grids:
            self._grids[sheet.key] = self.book.grid(self.titles[sheet.key])
        return self._grids.get(sheet.key)

    def defining_table(self, sheet: Sheet, labels: Names | None = None) -> Table | None:
        """A table that introduces names. It knows those that other input sheets have in rows of their own."""
        grid = self.grid(sheet)
        if grid is None:
            return None

        @cache
        def mentioned() -> set[str]:
            ours = {frozenset(row.values()) for row in grid.rows.values()}  # a note may stand on every sheet
            grids = filter(None, (self.grid(other) for other in schema.SHEETS if other is not sheet))
            rows = [row for other in grids for row in other.rows.values() if len(row) > 1]
            rows = [row for row in rows if frozenset(row.values()) not in ours]
            texts = {value for row in rows for value in row.values() if isinstance(value, str)}
            return set(map(fold, texts | {row[min(row)] for row in rows}))  # a code is a number at a row's start

        headers = _headers_of(self.format)

        def is_mentioned(value: Value | None) -> bool:
            if sheet is schema.ORDERS and self.names["products"].find(value):
                return True
            return isinstance(value, str | float) and fold(value) in mentioned() and not headers.header(value)

        return self._keep(find_table(grid, in_format(sheet, self.format), self.log, known=is_mentioned, labels=labels))

    def table(self, sheet: Sheet, known: Names, labels: Names | None = None, start: int = 1) -> Table | None:
        """A table whose rows refer to the names `known`."""
        grid = self.grid(sheet)
        if grid is None:
            return None
        table = find_table(
            grid,
            in_format(sheet, self.format),
            self.log,
            known=lambda value: known.header(value) is not None,
            near=lambda value: known.nearest(value) is not None,
            labels=labels,
            start=start,
        )
        return self._keep(table)

    def _keep(self, table: Table | None) -> Table | None:
        if table is not None:
            self.tables.setdefault(table.sheet.key, []).append(table)
            self.cells.tables.append(table)
            self.log.places.setdefault((table.sheet.key,), table.place(table.header.row))
            if table.next_header and "machine" not in table.header.columns:
                self.log.warning(second_table(), *table.place(table.next_header))
        return table

    def use_format(self, version: int) -> None:
        """Take in the later sheets that this format has, and tell of those that are left unread."""
        self.format = version
        terms = _titles_of(version)
        for name in self._others:
            if key := terms.find(name):
                self._take_title(key, name)
        for name in self._others:
            if key := _titles_of(schema.FORMAT_VERSION).find(name):
                if schema.BY_KEY[key].since > version:
                    self.log.warning(needs_format(name, schema.BY_KEY[key].since), name)
            elif (key := terms.nearest(name)) and key not in self.titles:
                text = Text(
                    "This sheet is not read. If it is the {title} sheet, rename it.",
                    title=schema.BY_KEY[key].title,
                )
                self.log.warning(text, name)

    def _take_title(self, key: str, name: str) -> None:
        if self.titles.setdefault(key, name) != name:
            text = Text("This sheet and “{other}” are the same table. Rename one.", other=self.titles[key])
            self.log.error(text, name)

    def _match_titles(self) -> None:
        for name in self.book.sheet_names:
            if is_result_sheet(self.book, name):
                continue
            if key := _titles_of(self.format).find(name):
                self._take_title(key, name)
            else:
                self._others.append(name)
        for sheet in schema.SHEETS:
            if sheet.required and sheet.key not in self.titles:
                self.log.error(
                    Text(
                        "The workbook has no sheet named {title}. Add it, or start from a template.",
                        title=sheet.title,
                    )
                )
