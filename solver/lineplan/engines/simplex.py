"""A linear programme that is changed and solved again thousands of times, by HiGHS in this process.

A call to another process would take longer than most of these solves.
"""

from typing import Any, Literal

import numpy as np

from lineplan.data.numeric import Floats, Ints
from lineplan.engines.children import EngineDown
from lineplan.engines.programme import Programme

Status = Literal["optimal", "infeasible", "stopped"]

_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "simplex_scale_strategy": 0,
}
_NO_LIMIT = 2**31 - 1


def _sparse(matrix: Any) -> tuple[int, Any, Any, Floats]:
    """A dense matrix, row by row, as HiGHS takes it."""
    major, minor = np.nonzero(matrix)
    starts = np.searchsorted(major, np.arange(len(matrix)))
    return len(minor), starts.astype(np.int32), minor.astype(np.int32), matrix[major, minor].astype(float)


class Simplex:
    def __init__(self) -> None:
        try:
            import highspy
        except ImportError as failure:
            raise EngineDown(str(failure)) from failure
        self._statuses = highspy.HighsModelStatus
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)

    @classmethod
    def of(cls, programme: Programme) -> "Simplex":
        """A programme's relaxation. Its rows come in all sizes, so they are scaled."""
        simplex = cls()
        simplex._highs.setOptionValue("simplex_scale_strategy", 2)
        columns = (np.array(each, dtype=float) for each in (programme.cost, programme.lower, programme.upper))
        simplex._highs.addCols(len(programme.cost), *columns, *_sparse(np.zeros((len(programme.cost), 0))))
        simplex.add_rows_of(programme)
        return simplex

    def add_rows_of(self, programme: Programme) -> None:
        sides = (np.array(each, dtype=float) for each in (programme.row_lower, programme.row_upper))
        places = (np.array(each, dtype=np.int32) for each in (programme.row_starts[:-1], programme.row_columns))
        values = np.array(programme.row_values, dtype=float)
        self._highs.addRows(len(programme.row_lower), *sides, len(values), *places, values)

    def add_columns(self, cost: Floats, upper: Floats, entries: Any) -> None:
        """`entries` is `[new column, row]`."""
        self._highs.addCols(len(cost), cost, np.zeros(len(cost)), upper, *_sparse(entries))

    def add_rows(self, lower: Floats, upper: Floats, entries: Any) -> None:
        """`entries` is `[new row, column]`."""
        self._highs.addRows(len(lower), lower, upper, *_sparse(entries))

    def delete_columns(self, columns: Ints) -> None:
        self._highs.deleteCols(len(columns), columns.astype(np.int32))

    def delete_rows(self, rows: Ints) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def bound_column(self, column: int, lower: float, upper: float) -> None:
        self._highs.changeColBounds(column, lower, upper)

    def bound_row(self, row: int, lower: float, upper: float) -> None:
        self._highs.changeRowBounds(row, lower, upper)

    def solve(self, seconds: float, iterations: int = _NO_LIMIT) -> Status:
        highs, statuses = self._highs, self._statuses
        highs.setOptionValue("simplex_iteration_limit", iterations)
        for _ in range(2):
            highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
            highs.run()
            status = highs.getModelStatus()
            if status == statuses.kOptimal:
                return "optimal"
            if status == statuses.kInfeasible:
                return "infeasible"
            if status in (statuses.kTimeLimit, statuses.kIterationLimit):
                return "stopped"
            highs.clearSolver()  # numerical trouble seldom survives a fresh start
        raise EngineDown(highs.modelStatusToString(status))

    def objective(self) -> float:
        return self._highs.getObjectiveValue()

    def solution(self) -> tuple[Floats, Floats]:
        """The columns' values and the rows' duals."""
        solution = self._highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def ray(self) -> Floats | None:
        """After an infeasible solve, multipliers of the rows that prove it."""
        _, exists, ray = self._highs.getDualRay()
        return np.array(ray) if exists else None
