"""Reads Split and Current sequence, whose rows refer to what other sheets define."""

from collections.abc import Callable

from lineplan import PlannedRun
from lineplan.internal import A_LINE, A_PRODUCT, A_STAGE, A_WORK_CENTRE, GivenRun, SplitKey, Text
from lineplan_excel.cells.grid import Value
from lineplan_excel.reading.cells import is_blank
from lineplan_excel.reading.log import Place
from lineplan_excel.reading.names import Names
from lineplan_excel.reading.orders import Orders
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
    lines: dict[str, dict[str | None, Names]] = {}
    for fields in (record.fields for record in machines.by_name.values() if "stage" in record.fields):
        names = lines.setdefault(fields["stage"], {}).setdefault(fields.get("work_centre"), Names())
        if "line" in fields:
            names.add(fields["line"])
    products, stages = carried_down(table, "product"), carried_down(table, "stage")
    split: dict[SplitKey, float] = {}
    seen: dict[tuple[str | None, ...], Place] = {}
    where = None
    for row in table.rows:
        product = cells.reference(products[row], sheets.names["products"], A_PRODUCT, table.place(row))
        if table.get(row, "stage") is not None or table.get(row, "work_centre") is not None:
            where = table.get(row, "work_centre")  # it goes down with its stage only, as other stages may need none
        if table.get(row, "line") is None and table.get(row, "share") is None:
            continue
        found = _stage(sheets, table, row, stages[row], where, lines)
        place = table.place(row, "line")
        line = found and cells.reference(table.get(row, "line"), lines[found[0]][found[1]], A_LINE, place)
        place = table.place(row, "share")
        if is_blank(table.get(row, "share")):
            log.error(Text("This share is blank. Enter one, or clear the row for an equal share."), *place)
        share = cells.value(table.get(row, "share"), table.sheet["share"], place)
        if product and found and line and isinstance(share, float):
            stage, centre = found
            key = (product, stage, line, centre) if centre and not is_blank(where) else (product, stage, line)
            if (first := seen.setdefault((product, line, *found), place)) != place:
                log.error(listed_twice(", ".join(key), first), *place)
            else:
                log.places["split", *key] = place
                split[key] = share
    return split


def _stage(
    sheets: Sheets,
    table: Table,
    row: int,
    name: Value | None,
    where: Value | None,
    lines: dict[str, dict[str | None, Names]],
) -> tuple[str, str | None] | None:
    """The stage that a row of Split means, and its work centre. `lines` goes by those two."""
    place, centre = table.place(row, "work_centre" if "work_centre" in table.header.columns else "stage"), None
    if not is_blank(where):
        centre = sheets.cells.reference(where, sheets.names["work_centres"], A_WORK_CENTRE, place)
        if centre is None:
            return None
    parallel = [s for s, at in lines.items() if any(its.all() for each, its in at.items() if centre in (None, each))]
    stage = sheets.cells.reference(name, Names(parallel), A_STAGE, table.place(row, "stage"))
    if stage is None:
        return None
    if centre is None and len(lines[stage]) > 1:
        text = Text("Several work centres have a stage {stage}. Say which in a Work centre column.", stage=stage)
        sheets.log.error(text, *place)
        return None
    return stage, centre or next(iter(lines[stage]))


def read_sequence(
    sheets: Sheets, table: Table | None, period_of: Callable[[Value | None, Place], str | None], orders: Orders
) -> list[GivenRun]:
    if table is None:
        return []
    sequence: list[GivenRun] = []
    known, centres = sheets.names["work_centres"], carried_down(table, "work_centre")
    for row, when in carried_down(table, "period").items():
        place, centre_place = table.place(row), table.place(row, "work_centre")
        where = None if is_blank(centres[row]) else centres[row]
        period = None if when is None else period_of(when, table.place(row, "period"))
        centre = None if where is None else sheets.cells.reference(where, known, A_WORK_CENTRE, centre_place)
        name, order_place = table.get(row, "product"), table.place(row, "order")
        has_order = orders.is_on_the_clock and not is_blank(table.get(row, "order"))
        order = orders.named(table.get(row, "order"), order_place) if has_order else None
        if has_order and name is None and (name := order and orders.product_of(order, place)) is None:
            continue  # the order is at fault
        if (period or centre) and name is None:
            continue  # a heading, or a period or work centre with no runs
        product = sheets.cells.reference(name, sheets.names["products"], A_PRODUCT, place)
        if product and (period or when is None) and (centre or where is None):
            lacks_centre = centre is None and len(known.all()) > 1
            place = centre_place if lacks_centre else order_place if order else place
            sheets.log.places["current_sequence", str(len(sequence))] = place
            if centre or order:
                sequence.append(PlannedRun(product, period=period, work_centre=centre, order=order))
            else:
                sequence.append((period, product) if period else product)
    return sequence
