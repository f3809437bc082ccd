"""How material moves through stages and lines (rules 1 and 2)."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lineplan.data.numeric import Floats
from lineplan.data.problem import Machine, Problem


@dataclass
class Stage:
    name: str | None
    lines: dict[str | None, list[int]] = field(default_factory=dict)


def stages_of(machines: Sequence[Machine]) -> list[Stage]:
    """The stages in order of first mention, each with the machines of its lines."""
    stages: dict[str | int, Stage] = {}
    for index, machine in enumerate(machines):
        stage = stages.setdefault(index if machine.stage is None else machine.stage, Stage(machine.stage))
        stage.lines.setdefault(machine.line, []).append(index)
    return list(stages.values())


def flow_per_unit(problem: Problem, loss: Floats) -> tuple[Floats, Floats]:
    """For one unit fed to the line: each machine's input by product, and each product's output."""
    inputs = np.zeros_like(loss)
    passing = np.ones(len(problem.products))
    for stage in stages_of(problem.machines):
        joined = np.zeros_like(passing)
        for share, machines in zip(_shares(problem, stage).T, stage.lines.values(), strict=True):
            on_line = passing * share
            for machine in machines:
                inputs[:, machine] = on_line
                on_line = on_line * (1 - loss[:, machine])
            joined += on_line
        passing = joined
    return inputs, passing


def _shares(problem: Problem, stage: Stage) -> Floats:
    """Shares by product and line. Lines that are not listed share equally what the others leave."""
    shares = np.array(
        [
            [problem.split.get((product.name, stage.name or "", line or ""), np.nan) for line in stage.lines]
            for product in problem.products
        ]
    )
    unlisted = np.isnan(shares)
    left = np.maximum(0, 1 - np.nansum(shares, axis=1, keepdims=True))
    shares = np.where(unlisted, left / np.maximum(1, unlisted.sum(axis=1, keepdims=True)), shares)
    return shares / shares.sum(axis=1, keepdims=True)
