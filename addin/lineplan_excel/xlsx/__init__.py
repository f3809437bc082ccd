"""The adapter for workbook files. It rewrites only the parts that are Lineplan's own."""
