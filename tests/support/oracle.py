"""The planning rules once more, in plain Python and by enumeration. It shares no code with the library."""

import itertools
import math
from collections.abc import Mapping
from functools import cache

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}


class Oracle:
    def __init__(self, problem):
        self.problem = problem
        self.products = {product.name: product for product in problem.products}
        self.machines = {machine.name: machine for machine in problem.machines}
        self.flow = cache(self.flow)
        self.setup = cache(self.setup)
        self.work = cache(self.work)

    def flow(self, name):
        """Each machine's input and the output, for one batch."""
        stages = {}
        for machine in self.problem.machines:
            stages.setdefault(machine.stage or ("own", machine.name), {}).setdefault(machine.line, []).append(machine)
        inputs, quantity = {}, self.products[name].batch_size
        for stage, lines in stages.items():
            listed = {
                line: self.problem.split[key] for line in lines if (key := (name, stage, line)) in self.problem.split
            }
            others = [line for line in lines if line not in listed]
            others = [line for line in others if not all(self.skips(m.name, name) for m in lines[line])] or others
            shares = listed | {line: (1 - sum(listed.values())) / len(others) for line in others}
            total = 0
            for line, machines in lines.items():
                part = quantity * shares.get(line, 0)
                for machine in (machine for machine in machines if not self.skips(machine.name, name)):
                    inputs[machine.name] = part
                    part *= 1 - machine.loss
                total += part
            quantity = total
        return inputs, quantity

    def skips(self, machine, name):
        given = self.machines[machine].processing_time
        return isinstance(given, Mapping) and given.get(name) == "skip"

    def work(self, measure, machine, name):
        """Processing time or cost of one batch."""
        if self.skips(machine, name):
            return 0
        given = getattr(self.machines[machine], measure)
        value = (given[name] if isinstance(given, Mapping) else given) * self.flow(name)[0][machine]
        return (
            self.in_capacity_unit(value, self.problem.processing_time_unit) if measure == "processing_time" else value
        )

    def in_capacity_unit(self, time, unit):
        return time * SECONDS[unit] / SECONDS[self.problem.capacity_unit]

    def setup(self, measure, machine, before, after):
        tables = [getattr(self.machines[machine], measure), getattr(self.problem, measure)]
        if before is None or before == after or not any(tables):
            return 0
        befores, afters = ([name, self.products[name].family, "*"] for name in (before, after))
        found = (table[a][b] for table in tables for a in befores for b in afters if b in table.get(a, {}))
        value = next(found, 0 if self.problem.blank_setups == "zero" else math.inf)
        return self.in_capacity_unit(value, self.problem.setup_time_unit) if measure == "setup_time" else value

    def batches(self, name):
        product, count = self.products[name], 0
        while product.initial_stock + count * self.flow(name)[1] - product.demand < product.target_stock - 1e-9:
            count += 1
        return count

    def score(self, runs):
        """The cost and the setup time of (product, batches) in this order, or None if it breaks a rule."""
        problem = self.problem
        steps = [*runs, (problem.final_setup, 0)] if problem.final_setup else runs
        cost = setup_time = 0
        for machine in problem.machines:
            state, busy = problem.initial_setup, []
            for name, batches in steps:
                time = self.setup("setup_time", machine.name, state, name)
                cost += self.setup("setup_cost", machine.name, state, name)
                cost += batches * self.work("processing_cost", machine.name, name)
                busy.append(time + batches * self.work("processing_time", machine.name, name))
                setup_time += time
                state = name
            needed = max(busy, default=0) if problem.capacity_applies_to == "run" else sum(busy)
            if math.isinf(cost + setup_time) or (machine.capacity is not None and needed > machine.capacity + 1e-6):
                return None
        return round(cost, 7), round(setup_time, 7)

    def best(self):
        runs = [(name, count) for name in self.products if (count := self.batches(name))]
        return min(filter(None, map(self.score, itertools.permutations(runs))), default=None)
