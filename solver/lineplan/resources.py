"""What a plan uses time of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lineplan.faults import Fault, error
from lineplan.numeric import NONE, Floats
from lineplan.plant import Plant
from lineplan.text import UNITS, Text


@dataclass
class Resource:
    """A machine that has a capacity (rule 7)."""

    plant: Plant
    machines: Sequence[int]
    capacity: Floats
    """By period."""
    per_run: bool

    @property
    def batch_time(self) -> Floats:
        return self.plant.batch_time[:, self.machines].max(axis=1)

    def setup_time(self) -> Floats:
        return self.plant.setup_time.combined(self.machines, np.maximum)

    def longest_setup(self) -> float:
        return max(map(self.plant.setup_time.largest, self.machines))

    def overloaded(self, period: int, needed: float, product: int = NONE, *, least: bool = True) -> Fault:
        plant, capacity = self.plant, self.capacity[period]
        name = plant.machines[self.machines[0]]
        figures = {"needed": needed, "unit": UNITS[plant.problem.capacity_unit], "capacity": capacity}
        if product == NONE:
            need = Text("{machine} needs {needed} {unit} and has {capacity}.", machine=name, **figures)
        else:
            need = Text(
                "{machine} needs {needed} {unit} for the run of {product} and has {capacity}.",
                machine=name,
                product=plant.products[product],
                **figures,
            )
        extra = np.ceil((needed - capacity) * 1000 - 1e-6) / 1000  # as shown, it must still be enough
        if least:
            remedy = Text("The least extra that would do is {extra}. Add it, or check the time units.", extra=extra)
        else:
            remedy = Text("An extra {extra} would do. Add it, or check the time units.", extra=extra)
        return error(Text("{first} {second}", first=need, second=remedy), "machines", name, "capacity")


def resources(plant: Plant) -> list[Resource]:
    return [
        Resource(plant, [machine], np.full(len(plant.periods), plant.capacity[machine]), plant.per_run)
        for machine in np.flatnonzero(np.isfinite(plant.capacity)).tolist()
    ]
