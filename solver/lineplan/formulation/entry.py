"""The way in, which leaves PuLP unloaded until a model is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lineplan.checks.preparing import prepare
from lineplan.data.problem import Problem

if TYPE_CHECKING:
    from lineplan.formulation.model import Model


def formulate(problem: Problem) -> Model:
    """The problem as a `pulp.LpProblem` whose optimum is the total cost.

    Add constraints on its `vars`, `solve` it with any PuLP solver, and ask for its `plan()`.
    Raises `InvalidProblem` for bad data, and for a plant that is too large for this form.
    """
    from lineplan.formulation.model import Model

    return Model(*prepare(problem))
