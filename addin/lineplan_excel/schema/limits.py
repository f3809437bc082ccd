"""How large a workbook may be. Past these limits it is refused before it can exhaust the memory."""

from lineplan.internal import Text

MOST = {"products": 2_000, "machines": 200, "periods": 400, "orders": 20_000, "materials": 2_000}
MOST_CELLS = 10_000_000
"""Filled cells on the input sheets together: enough for two full matrices of 2,000 products."""
MOST_MEGABYTES = 500


def too_many_cells() -> Text:
    return Text(
        "The input sheets have more than {most} filled cells, which is Lineplan's limit. "
        "Give the setups by family, or move other data to sheets of its own.",
        most=MOST_CELLS,
    )
