"""The reasons given for having no plan must be true, and following them must give a plan."""

import re
from dataclasses import replace

import pytest

from lineplan import FORBIDDEN, Machine, Problem, Product, solve
from tests.support.oracle import Oracle
from tests.support.plants import random_plant


def with_extra(problem, extras):
    return replace(
        problem,
        machines=[
            replace(m, capacity=m.capacity + extras[m.name]) if m.name in extras else m for m in problem.machines
        ],
    )


def test_the_extra_capacity_does_and_less_does_not():
    explained = 0
    for seed in range(200):
        problem = random_plant(seed, most_products=5)
        plan = solve(problem)
        if plan.status != "infeasible":
            continue
        unlimited = replace(problem, machines=[replace(machine, capacity=None) for machine in problem.machines])
        if Oracle(unlimited).best() is None:
            assert plan.problems[0].message.startswith("Forbidden changeovers cut off"), seed
            continue
        overloads = [fault for fault in plan.problems if fault.where[::2] == ("machines", "capacity")]
        figures = {f.where[1]: re.search(r"would do is ([\d,.]+)\. ", f.message)[1] for f in overloads}
        extras = {machine: float(figure.replace(",", "")) for machine, figure in figures.items()}
        assert Oracle(with_extra(problem, extras)).best() is not None, seed
        for machine, extra in extras.items():
            exact = {f.where[1]: f.text.values["first"].values["needed"] for f in overloads}
            less = {m.name: exact[m.name] - m.capacity for m in problem.machines if m.name in exact}
            assert Oracle(with_extra(problem, less | {machine: extra - 0.0011})).best() is None, seed
        explained += 1
    assert explained >= 20


@pytest.mark.parametrize(
    ("bans", "settings", "cut_off"),
    [
        ({"*": {"C": FORBIDDEN}}, {"initial_setup": "A"}, "C"),
        ({"C": {"*": FORBIDDEN}}, {"final_setup": "A"}, "C"),
        ({"C": {"*": FORBIDDEN}, "E": {"*": FORBIDDEN}}, {}, "C, E"),
        ({"dark": {"light": FORBIDDEN}, "light": {"dark": FORBIDDEN}}, {}, "E, F"),
    ],
)
def test_the_products_that_are_cut_off_are_named(bans, settings, cut_off):
    products = [Product(name, demand=1, family="dark" if name in "EF" else "light") for name in "ABCDEF"]
    problem = Problem(products, [Machine("M", setup_time=bans)], blank_setups="zero", **settings)
    (fault,) = solve(problem).problems
    assert fault.message.startswith(f"Forbidden changeovers cut off {cut_off}, so")
    before, after = re.search(r"(\w) → (\w)\.$", fault.message).groups()
    mended = {**bans, before: {**bans.get(before, {}), after: 0}}
    assert solve(replace(problem, machines=[Machine("M", setup_time=mended)])).status == "optimal"
