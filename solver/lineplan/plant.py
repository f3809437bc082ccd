"""A checked problem as arrays: products, machines and periods by index, and all times in the capacity unit."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from lineplan.changeovers import Changeovers
from lineplan.flow import flow_per_unit
from lineplan.numeric import NONE, Bools, Floats, Ints, batches_for
from lineplan.problem import SECONDS, Problem


class Plant:
    """Two-dimensional arrays are `[product, machine]` or `[product, period]`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.products = [product.name for product in problem.products]
        self.machines = [machine.name for machine in problem.machines]
        self.periods = ["1"]
        self.index = {name: index for index, name in enumerate(self.products)}
        self.initial = self.index.get(problem.initial_setup or "", NONE)
        self.final = self.index.get(problem.final_setup or "", NONE)

        self.batch_size = self._of_products("batch_size")
        self.initial_stock = self._of_products("initial_stock")
        self.target = self._of_products("target_stock")
        self.demand = self._of_products("demand")[:, None]

        self.loss = self._of_machines("loss")
        per_unit, output = flow_per_unit(problem, self.loss)
        self.batch_input = per_unit * self.batch_size[:, None]
        self.batch_output = output * self.batch_size

        unit = SECONDS[problem.capacity_unit]
        to_capacity_unit = SECONDS[problem.processing_time_unit] / unit
        self.batch_time = self.batch_input * self._of_machines("processing_time") * to_capacity_unit
        self.batch_cost = self.batch_input * self._of_machines("processing_cost")
        self.setup_time = Changeovers(problem, "setup_time", SECONDS[problem.setup_time_unit] / unit)
        self.setup_cost = Changeovers(problem, "setup_cost")
        self.capacity = np.array([np.inf if m.capacity is None else m.capacity for m in problem.machines], float)
        self.per_run = problem.capacity_applies_to == "run"

    @cached_property
    def least_batches(self) -> Ints:
        """The batches of each product that every plan needs (rule 5)."""
        return batches_for(self.demand.sum(axis=1) + self.target - self.initial_stock, self.batch_output)

    @cached_property
    def may_run(self) -> Bools:
        return self.least_batches > 0

    @cached_property
    def fixed_cost(self) -> float:
        """The cost that no plan can change, which the gap leaves out."""
        return float(self.least_batches @ self.batch_cost.sum(axis=1))

    @cached_property
    def by_setup_time(self) -> bool:
        """Whether setup time decides between equally cheap plans, because no setup cost is given (rule 8)."""
        return not any(self.setup_cost.largest(machine) for machine in range(len(self.machines)))

    def _of_products(self, field: str) -> Floats:
        return np.array([getattr(product, field) for product in self.problem.products], dtype=float)

    def _of_machines(self, field: str) -> Floats:
        values = np.zeros((len(self.products), len(self.machines)))
        for column, machine in enumerate(self.problem.machines):
            given = getattr(machine, field)
            values[:, column] = [given.get(p, 0) for p in self.products] if isinstance(given, Mapping) else given
        return values
