"""From grids of cells to a checked problem. Files and live workbooks share all of it."""
