"""Reads the tables that have a row for each product and a column for each machine, period or material."""

from collections.abc import Iterator

from lineplan.internal import A_PRODUCT, blank_processing
from lineplan_excel.reading.cells import is_blank, words_of
from lineplan_excel.reading.log import Place
from lineplan_excel.reading.records import Records, listed_twice
from lineplan_excel.reading.sheets import Sheets
from lineplan_excel.reading.tables import Table
from lineplan_excel.schema import PROCESSING_TIME


def product_rows(sheets: Sheets, table: Table) -> Iterator[tuple[str, int]]:
    """Each product that has a row, and that row."""
    seen: dict[str, Place] = {}
    for row in table.rows:
        place = table.place(row)
        product = sheets.cells.reference(table.get(row, "product"), sheets.names["products"], A_PRODUCT, place)
        if product in seen:
            sheets.log.error(listed_twice(product, seen[product]), *place)
        elif product is not None:
            seen[product] = place
            yield product, row


def read_processing(sheets: Sheets, table: Table | None, machines: Records) -> dict[str, dict[str, float | str]]:
    """The figures by machine and product. A product needs no cost on a machine that it is known to skip."""
    if table is None or table.sheet.cell is None:
        return {}
    figures: dict[str, dict[str, float | str]] = {machine: {} for machine in table.header.labels}
    for machine, column in table.header.labels.items():
        sheets.log.places[table.sheet.key, machine] = (
            table.grid.name,
            max(table.rows, default=table.header.last_row) + 1,
            column,
        )
    for product, row in product_rows(sheets, table):
        for machine, column in table.header.labels.items():
            cell, place = table.grid.get(row, column), (table.grid.name, row, column)
            skips = machines.by_name[machine].fields.get("processing_time", {}).get(product) == "skip"
            if skips and (is_blank(cell) or (cell and words_of(PROCESSING_TIME.cell).find(cell))):
                figures[machine][product] = 0.0
                continue
            if is_blank(cell):
                sheets.log.error(blank_processing(product, machine), *place)
            figure = sheets.cells.value(cell, table.sheet.cell, place)
            figures[machine][product] = figure if isinstance(figure, float | str) else 0.0
    return figures


def row_figures(sheets: Sheets, table: Table | None, row: int) -> dict[str, float]:
    """The figures that are filled in, by the names of their columns."""
    if table is None or table.sheet.cell is None:
        return {}
    figures = {
        name: sheets.cells.value(table.grid.get(row, column), table.sheet.cell, (table.grid.name, row, column))
        for name, column in table.header.labels.items()
    }
    return {name: figure for name, figure in figures.items() if isinstance(figure, float)}
