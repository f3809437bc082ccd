"""Lineplan's workbooks. Only the names exported here are public."""

from lineplan_excel.files import compare_workbook, keep_workbook, read_workbook, solve_workbook, write_workbook

__all__ = ["compare_workbook", "keep_workbook", "read_workbook", "solve_workbook", "write_workbook"]
