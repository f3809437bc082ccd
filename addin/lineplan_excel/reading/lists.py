"""Reads Split and Current sequence, whose rows refer to what other sheets define."""

from collections.abc import Callable

from lineplan.internal import A_LINE, A_PRODUCT, A_STAGE, GivenRun, SplitKey, Text
from lineplan_excel.cells.grid import Value
from lineplan_excel.reading.cells import is_blank
from lineplan_excel.reading.log import Place
from lineplan_excel.reading.names import Names
from lineplan_excel.reading.records import Records, listed_twice
from lineplan_excel.reading.sheets import Sheets
from lineplan_excel.reading.tables import Table


def carried_down(table: Table, key: str) -> dict[int, Value | None]:
    """A column's cells by row, where a blank repeats the cell above."""
    cells: dict[int, Value | None] = {}
    last = None
    for row in table.rows:
        cell = table.get(row, key)
        cells[row] = last = last if cell is None else cell
    return cells


def read_split(sheets: Sheets, table: Table | None, machines: Records) -> dict[SplitKey, float]:
    if table is None:
        return {}
    cells, log = sheets.cells, sheets.log
    lines: dict[str, Names] = {}
    for record in machines.by_name.values():
        if "stage" in record.fields and "line" in record.fields:
            lines.setdefault(record.fields["stage"], Names()).add(record.fields["line"])
    stage_names = Names(lines)
    products, stages = carried_down(table, "product"), carried_down(table, "stage")
    split: dict[SplitKey, float] = {}
    for row in table.rows:
        product = cells.reference(products[row], sheets.names["products"], A_PRODUCT, table.place(row))
        if table.get(row, "line") is None and table.get(row, "share") is None:
            continue
        stage = cells.reference(stages[row], stage_names, A_STAGE, table.place(row, "stage"))
        line = stage and cells.reference(table.get(row, "line"), lines[stage], A_LINE, table.place(row, "line"))
        place = table.place(row, "share")
        if is_blank(table.get(row, "share")):
            log.error(Text("This share is blank. Enter one, or clear the row for an equal share."), *place)
        share = cells.value(table.get(row, "share"), table.sheet["share"], place)
        if product and stage and line and isinstance(share, float):
            first = log.places.setdefault(("split", product, stage, line), place)
            if first != place:
                log.error(listed_twice(f"{product}, {stage}, {line}", first), *place)
            else:
                split[product, stage, line] = share
    return split


def read_sequence(
    sheets: Sheets, table: Table | None, period_of: Callable[[Value | None, Place], str | None]
) -> list[GivenRun]:
    sequence: list[GivenRun] = []
    for row, when in carried_down(table, "period").items() if table else ():
        assert table is not None
        place = table.place(row)
        period = None if when is None else period_of(when, table.place(row, "period"))
        if period and table.get(row, "product") is None:
            continue  # the period as a heading, or one with no runs
        product = sheets.cells.reference(table.get(row, "product"), sheets.names["products"], A_PRODUCT, place)
        if product and (period or when is None):
            sheets.log.places["current_sequence", str(len(sequence))] = place
            sequence.append((period, product) if period else product)
    return sequence
