"""Seeded random plants that mix every one-period rule."""

import random
from dataclasses import replace

from lineplan import FORBIDDEN, Machine, Problem, Product
from tests.support.oracle import Oracle

UNITS = ["seconds", "minutes", "hours"]


def random_setups(rng, products, forbid, complete):
    """Independent random entries, so the triangle inequality is broken more often than not."""
    names = [product.name for product in products]
    families = sorted({product.family for product in products if product.family})

    def entry():
        return FORBIDDEN if rng.random() < forbid else rng.choice([rng.randint(0, 9), round(rng.uniform(0, 60), 2)])

    if rng.random() < 0.6:
        return {a: {b: entry() for b in names if b != a and (complete or rng.random() < 0.85)} for a in names}
    labels = [*families, *rng.sample(names, rng.randint(0, len(names))), "*"]
    table = {a: {b: entry() for b in labels if not (a == b and a in names) and rng.random() < 0.6} for a in labels}
    if complete:
        table["*"]["*"] = rng.randint(1, 30)
    return table


def random_plant(seed, most_products=7, most_stages=3):
    rng = random.Random(seed)
    products = []
    for number in range(rng.randint(1, most_products)):
        policy = rng.choice(["MTS", "MTO"])
        products.append(
            Product(
                f"P{number}",
                policy=policy,
                demand=0 if rng.random() < 0.12 else rng.randint(1, 40),
                initial_stock=rng.choice([0, 0, 0, 3, 25]),
                target_stock=rng.choice([0, 5.5]) if policy == "MTS" else 0,
                batch_size=rng.choice([1, 2.5, 10]),
                family=rng.choice([None, "light", "dark"]),
            )
        )
    names = [product.name for product in products]
    forbid = rng.choice([0, 0, 0.03, 0.15])
    blank = rng.choice(["error", "error", "zero", "forbidden"])
    has_costs = rng.random() < 0.75

    def setups(chance):
        return random_setups(rng, products, forbid, blank == "error") if rng.random() < chance else {}

    machines, split = [], {}
    for stage in map(str, range(rng.randint(1, most_stages))):
        lines = rng.choice([[None], [None], ["a", "b"], ["a", "b", "c"]])
        for line in lines:
            for _ in range(rng.choice([1, 1, 2])):
                machine = Machine(
                    f"M{len(machines)}",
                    stage=stage,
                    line=line,
                    loss=rng.choice([0, 0.05, 0.2]),
                    processing_time={name: rng.randint(0, 4) for name in names},
                    processing_cost={name: rng.randint(0, 9) for name in names},
                    setup_time=setups(0.5),
                    setup_cost=setups(0.5 * has_costs),
                )
                machines.append(machine)
        if len(lines) > 1:
            split |= {(name, stage, "a"): rng.choice([0, 0.3, 1]) for name in names if rng.random() < 0.6}
    problem = Problem(
        products,
        machines,
        split=split,
        setup_time=setups(0.3),
        setup_cost=setups(0.3 * has_costs),
        initial_setup=rng.choice([None, *names]),
        final_setup=rng.choice([None, rng.choice(names)]),
        capacity_applies_to=rng.choice(["period", "period", "run"]),
        processing_time_unit=rng.choice(UNITS),
        setup_time_unit=rng.choice(UNITS),
        capacity_unit=rng.choice(UNITS),
        blank_setups=blank,
    )
    return replace(problem, machines=[_with_capacity(rng, problem, machine) for machine in machines])


def _with_capacity(rng, problem, machine):
    """A capacity that leaves room for some sequences and not for others."""
    if rng.random() < 0.5:
        return machine
    oracle = Oracle(problem)
    work = [oracle.batches(p.name) * oracle.work("processing_time", machine.name, p.name) for p in problem.products]
    setup = oracle.in_capacity_unit(rng.uniform(8, 35), problem.setup_time_unit)
    capacity = max(work) + 1.7 * setup if problem.capacity_applies_to == "run" else sum(work) + setup * len(work) * 0.6
    return replace(machine, capacity=round(capacity, 4))
