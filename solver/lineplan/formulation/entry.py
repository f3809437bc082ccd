"""The way in, which leaves PuLP unloaded until a model is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lineplan.checks.preparing import prepare
from lineplan.data.faults import InvalidProblem, error
from lineplan.data.problem import Problem
from lineplan.data.text import Text

if TYPE_CHECKING:
    from lineplan.formulation.model import Model


def formulate(problem: Problem) -> Model:
    """The problem as a `pulp.LpProblem` whose optimum is the total cost.

    Add constraints on its `vars`, `solve` it with any PuLP solver, and ask for its `plan()`.
    Raises `InvalidProblem` for bad data, for orders on the clock, and for a plant too large for this form.
    """
    from lineplan.formulation.model import Model

    plant, warnings = prepare(problem)
    if plant.jobs is not None:
        text = Text("Orders on the clock have no such model. Plan by periods to get one, or use Solve.")
        raise InvalidProblem([error(text, "settings", "plan_by")])
    return Model(plant, warnings)
