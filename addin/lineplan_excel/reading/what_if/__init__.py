"""From the What if sheet to a reading of the workbook for each scenario."""
