"""Instances with several periods: the public pigment set, and generated plants."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from benchmarks.sequencing import as_setups, family_costs, values
from lineplan import Machine, Material, Order, Period, Problem, Product

WEEK = 4800.0
LONG_WEEK = 7200.0


def pigment(data: Path) -> list[tuple[str, Problem, float]]:
    """Each instance's name, its problem and its published optimum."""
    instances = []
    for row in values(data / "pigment"):
        length, count, *numbers = map(int, (data / "pigment" / row["file"]).read_text().split())
        demand, holding = np.reshape(numbers[: length * count], (count, length)), numbers[length * count]
        costs = np.reshape(numbers[length * count + 1 :][: count * count], (count, count)).astype(float)
        names, periods = [f"P{p}" for p in range(count)], [str(t + 1) for t in range(length)]
        products = [
            Product(name, demand=dict(zip(periods, due, strict=True)), holding_cost=holding)
            for name, due in zip(names, demand.tolist(), strict=True)
        ]
        machine = Machine("Line", capacity=1, processing_time=1, setup_cost=as_setups(names, costs))
        problem = Problem(products, [machine], periods=[Period(name) for name in periods])
        instances.append((Path(row["file"]).stem, problem, float(row["published"])))
    return instances


def weekly(count: int, weeks: int, seed: int, *, orders: int = 0) -> Problem:
    """Three machines, with the busiest at 70% before setups. Running every product every week takes about the rest.

    A fifth of the products are made to order. With `orders`, those bring half the load, and half may be rejected.
    """
    rng = np.random.default_rng(seed)
    names, periods = [f"P{p}" for p in range(count)], [f"W{t + 1}" for t in range(weeks)]
    means = rng.uniform(40, 200, count)
    demand = np.round(means[:, None] * rng.uniform(0.4, 1.8, (count, weeks)) * (rng.random((count, weeks)) < 0.85))
    book = []
    for number in range(orders):
        product, due = int(rng.integers(count)), int(rng.integers(1, weeks))
        quantity = round(demand.sum() / orders * rng.uniform(0.3, 1.7))
        window = periods[max(0, due - 1)], periods[min(weeks - 1, due + int(rng.integers(3)))]
        revenue = quantity * rng.uniform(3, 9) if number % 2 else None
        order = Order(
            f"O{number}", names[product], quantity, periods[due], revenue=revenue, early_cost=0.1, late_cost=0.5
        )
        book.append(replace(order, earliest=window[0], latest=window[1]))
    products = [
        Product(
            name,
            policy="MTO" if p % 5 == 4 else "MTS",
            demand=dict(zip(periods, demand[p].tolist(), strict=True)),
            initial_stock=0 if p % 5 == 4 else round(means[p] * rng.uniform(0.5, 2)),
            target_stock=0 if p % 5 == 4 else round(means[p] * 0.3),
            batch_size=10,
            holding_cost=round(rng.uniform(0.2, 0.8), 2),
        )
        for p, name in enumerate(names)
    ]
    base = family_costs(count, rng)
    times = rng.uniform(0.7, 1.3, (3, count)) * np.array([[1], [0.9], [0.8]])
    times *= 0.7 * WEEK * weeks / (times[0] @ demand.sum(axis=1) * (2 if orders else 1))
    machines = [
        Machine(
            f"M{m}",
            loss=0.02,
            capacity=WEEK,
            processing_time=dict(zip(names, times[m].tolist(), strict=True)),
            processing_cost=0.5,
            setup_time=as_setups(names, np.round(base * rng.uniform(0.8, 1.2, base.shape) * 90 / count, 1)),
            setup_cost=as_setups(names, np.round(2 * base * rng.uniform(0.8, 1.2, base.shape))),
        )
        for m in range(3)
    ]
    return Problem(products, machines, periods=[Period(name) for name in periods], orders=book, initial_setup=names[0])


def full_line(count: int, weeks: int, load: float, seed: int) -> Problem:
    """One line that counts single units, with four families, a few large products and demand that grows.

    Processing alone takes `load` of the working time, and running every product every week takes about 4% more
    at 15 products. Some of the fullest have no plan.
    """
    rng = np.random.default_rng(seed)
    names, periods = [f"P{p}" for p in range(count)], [f"W{t + 1}" for t in range(weeks)]
    means = 1e5 * rng.lognormal(0, 1, count)
    demand = np.round(means[:, None] * rng.uniform(0.7, 1.3, (count, weeks)) * np.linspace(0.9, 1.1, weeks), -3)
    initial, target = np.round(means * rng.uniform(0.5, 1.2, count), -3), np.round(means / 2, -3)
    times = rng.uniform(0.7, 1.4, count)
    times *= load * LONG_WEEK * weeks / (times @ (demand.sum(axis=1) + target - initial))
    products = [
        Product(
            name,
            demand=dict(zip(periods, demand[p].tolist(), strict=True)),
            initial_stock=float(initial[p]),
            target_stock=float(target[p]),
            holding_cost=round(rng.uniform(0.002, 0.02), 4),
        )
        for p, name in enumerate(names)
    ]
    family = np.arange(count) % 4
    minutes = np.where(family[:, None] == family, 10.0, rng.choice([30, 45, 60], (4, 4))[np.ix_(family, family)])
    line = Machine(
        "Line",
        processing_time=dict(zip(names, times.tolist(), strict=True)),
        processing_cost=0.3,
        setup_time=as_setups(names, minutes),
        setup_cost=as_setups(names, 20 * minutes),
    )
    return Problem(
        products, [line], periods=[Period(n, working_time=LONG_WEEK) for n in periods], initial_setup=names[0]
    )


def extended(problem: Problem, seed: int) -> Problem:
    """With open policies, auto targets, materials of which one is scarce, and a fifth of the products skipping M1."""
    rng = np.random.default_rng(seed)
    periods = [period.name for period in problem.periods]
    products, total = [], 0.0
    for number, product in enumerate(problem.products):
        assert not isinstance(product.demand, float | int)
        mean = sum(product.demand.values()) / len(periods)
        product = replace(product, recipe={"Resin": 0.6, f"Pigment {number % 4}": 0.1})
        if product.policy == "MTS":
            product = replace(product, target_stock="auto", demand_deviation=0.25 * mean, service_level=0.9)
        if number % 5 == 1:
            product = replace(product, policy="auto", waiting_cost=round(rng.uniform(0.2, 1.5), 2))
        products.append(product)
        total += mean
    resin = Material("Resin", cost=0.8, initial_stock=0.15 * total, deliveries=dict.fromkeys(periods, 0.68 * total))
    materials = [resin, *(Material(f"Pigment {number}", cost=3) for number in range(4))]
    machines = list(problem.machines)
    skippers = rng.permutation([product.name for product in products])[: len(products) // 5].tolist()
    skips: dict[str, Literal["skip"]] = dict.fromkeys(skippers, "skip")
    assert isinstance(machines[1].processing_time, dict)
    machines[1] = replace(machines[1], processing_time=machines[1].processing_time | skips)
    return replace(problem, products=products, machines=machines, materials=materials)


def one_week(count: int, seed: int) -> Problem:
    """Every product runs, and capacity is ample."""
    problem = weekly(count, 1, seed)
    products = [replace(p, demand={"W1": 100 + number}, initial_stock=0) for number, p in enumerate(problem.products)]
    problem = extended(replace(problem, products=products), seed)
    materials = [replace(m, initial_stock=m.initial_stock and 3 * m.initial_stock) for m in problem.materials]
    return replace(problem, materials=materials, machines=[replace(m, capacity=2 * WEEK) for m in problem.machines])
