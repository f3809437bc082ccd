"""On Machines, a work centre or a stage need only be named on the first row of its block."""

from itertools import pairwise

from lineplan.internal import Text
from lineplan_excel.reading.log import Log
from lineplan_excel.reading.records import Record, Records
from lineplan_excel.reading.tables import Table


def fill_blocks(machines: Records, log: Log) -> None:
    if machines.table is not None:
        records = list(machines.by_name.values())
        _fill_centres(machines.table, records, log)
        _fill_stages(records)


def _fill_centres(table: Table, records: list[Record], log: Log) -> None:
    """Where some work centre is named on two rows, a blank is an omission, and stays one."""
    named = [record.fields["work_centre"] for record in records if "work_centre" in record.fields]
    if len(set(named)) < len(named):
        return
    for above, record in pairwise(records):
        if table.get(record.row, "work_centre") is None and (centre := above.fields.get("work_centre")):
            record.fields["work_centre"] = centre
            if table.header.columns["work_centre"] > table.header.columns["name"]:  # blocks mostly stand on the left
                text = Text(
                    "{machine} is taken to belong to {centre}, like the machine above it. Enter its work centre.",
                    machine=record.fields["name"],
                    centre=centre,
                )
                log.warning(text, *table.place(record.row, "work_centre"))


def _fill_stages(records: list[Record]) -> None:
    """A machine with no stage is a stage of its own, unless it has a line or stands before one of its block that has."""
    head, waiting = None, list[Record]()
    for record in records:
        fields = record.fields
        if "stage" in fields or (head and head.get("work_centre") != fields.get("work_centre")):
            head, waiting = fields if "stage" in fields and "line" in fields else None, []
        elif head:
            waiting.append(record)
            if "line" in fields:
                for each in waiting:
                    each.fields["stage"] = head["stage"]
