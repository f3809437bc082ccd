"""Lineplan's workbooks. Only the names exported here are public."""

from lineplan_excel.files import read_workbook, solve_workbook, write_workbook

__all__ = ["read_workbook", "solve_workbook", "write_workbook"]
