"""What a plan uses time of: each machine that has a capacity (rule 7), and the working time (rule 13)."""

from dataclasses import dataclass

import numpy as np

from lineplan.data.numeric import NONE, Floats
from lineplan.plant.arrays import Plant


@dataclass
class Resource:
    """The working time has no machine of its own. Each step uses as much of it as its slowest machine takes."""

    plant: Plant
    machine: int
    capacity: Floats
    """By period, before overtime."""
    per_run: bool

    @property
    def machines(self) -> list[int]:
        return list(range(len(self.plant.machines))) if self.machine == NONE else [self.machine]

    @property
    def batch_time(self) -> Floats:
        return self.plant.batch_time[:, self.machines].max(axis=1)

    def setup_time(self) -> Floats:
        return self.plant.setup_time.combined(self.machines, np.maximum)

    def longest_setup(self) -> float:
        return max(map(self.plant.setup_time.largest, self.machines))


def resources(plant: Plant) -> list[Resource]:
    found = [
        Resource(plant, machine, np.full(len(plant.periods), plant.capacity[machine]), plant.per_run)
        for machine in np.flatnonzero(np.isfinite(plant.capacity)).tolist()
    ]
    return found + [Resource(plant, NONE, plant.working_time, False)] * bool(np.isfinite(plant.working_time).any())
