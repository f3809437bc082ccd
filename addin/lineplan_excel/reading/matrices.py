"""Reads the tables that have a row for each product and a column for each machine, period or material."""

from collections.abc import Iterator

from lineplan.faults import A_PRODUCT
from lineplan.gaps import blank_processing
from lineplan_excel.reading.cells import is_blank
from lineplan_excel.reading.log import Place
from lineplan_excel.reading.records import listed_twice
from lineplan_excel.reading.sheets import Sheets
from lineplan_excel.reading.tables import Table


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


def read_processing(sheets: Sheets, table: Table | None) -> dict[str, dict[str, float]]:
    """The figures by machine and product."""
    if table is None or table.sheet.cell is None:
        return {}
    figures: dict[str, dict[str, float]] = {machine: {} for machine in table.header.labels}
    for machine, column in table.header.labels.items():
        sheets.log.places[table.sheet.key, machine] = (
            table.grid.name,
            max(table.rows, default=table.header.last_row) + 1,
            column,
        )
    for product, row in product_rows(sheets, table):
        for machine, column in table.header.labels.items():
            cell, place = table.grid.get(row, column), (table.grid.name, row, column)
            if is_blank(cell):
                sheets.log.error(blank_processing(product, machine), *place)
            figure = sheets.cells.value(cell, table.sheet.cell, place)
            figures[machine][product] = figure if isinstance(figure, float) else 0.0
    return figures
