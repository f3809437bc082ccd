"""How far an Excel table must reach once names have been written under it and beside it."""

from collections.abc import Collection

from lineplan_excel.cells.grid import Area


def grown(table: Area, written: Collection[tuple[int, int]]) -> Area:
    top, left, bottom, right = table
    while any((bottom + 1, column) in written for column in range(left, right + 1)):
        bottom += 1
    while (top, right + 1) in written:
        right += 1
    return Area(top, left, bottom, right)
