"""A workbook's cells as plain values, whether it is a file or open in Excel."""
