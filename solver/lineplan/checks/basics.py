"""Finds what is wrong with the products, the line and its setups, before anything is computed from them."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

from lineplan.data.faults import (
    A_LINE,
    A_PRODUCT,
    A_PRODUCT_OR_FAMILY,
    A_STAGE,
    Fault,
    error,
    unknown_name,
)
from lineplan.data.problem import ANY, FORBIDDEN, SECONDS, Machine, Problem, Product, Setups
from lineplan.data.text import Text
from lineplan.plant.changeovers import MEASURES
from lineplan.plant.flow import stages_of

LARGEST = 1e12
"""Past this size, the engines can no longer tell one unit from the next."""

SHARE_TOLERANCE = 1e-4 + 1e-9  # lets three lines have 33.33% each


def check_data(problem: Problem) -> Iterator[Fault]:
    products = {product.name for product in problem.products}
    if not problem.products:
        yield error(Text("There are no products. Enter at least one."), "products")
    if not problem.machines:
        yield error(Text("There are no machines. Enter at least one."), "machines")
    yield from names("products", problem.products)
    yield from names("machines", problem.machines)
    for product in problem.products:
        yield from _product(product)
    for machine in problem.machines:
        yield from _machine(machine, products)
    yield from _lines(problem)
    yield from _split(problem, products)
    yield from _all_setups(problem, products)
    yield from _settings(problem, products)


def amount(value: Any, *where: str) -> Iterator[Fault]:
    """The value must be a number from 0 up."""
    if not isinstance(value, Real) or math.isnan(value):
        yield error(Text("“{value}” is not a number. Enter a number.", value=value), *where)
    elif value < 0:
        yield error(Text("{value} is negative. Enter 0 or more.", value=value), *where)
    elif float(value) > LARGEST:
        yield error(Text("{value} is too large to plan with. Use a larger unit.", value=value), *where)


def optional_amounts(item: Any, table: str, *fields: str) -> Iterator[Fault]:
    for field in fields:
        if getattr(item, field) is not None:
            yield from amount(getattr(item, field), table, item.name, field)


def choice(value: Any, allowed: Collection[str], *where: str) -> Iterator[Fault]:
    if value not in allowed:
        yield error(not_a_choice(value, list(allowed)), *where)


def not_a_choice(value: object, allowed: Sequence[object]) -> Text:
    return Text("“{value}” is not allowed here. Enter one of: {allowed}.", value=value, allowed=allowed)


def names(table: str, items: Sequence[Any]) -> Iterator[Fault]:
    for name, count in Counter(item.name for item in items).items():
        if not isinstance(name, str) or not name.strip() or name == ANY:
            yield error(Text("“{name}” cannot be a name. Enter another, as text.", name=name), table, str(name))
        elif count > 1:
            yield error(Text("“{name}” is listed more than once. Keep one.", name=name), table, name)


def _product(product: Product) -> Iterator[Fault]:
    where = ("products", product.name)
    yield from choice(product.policy, ("MTS", "MTO", "auto"), *where, "policy")
    for field in ("initial_stock", "batch_size"):
        yield from amount(getattr(product, field), *where, field)
    if product.target_stock != "auto":
        yield from amount(product.target_stock, *where, "target_stock")
    if product.batch_size == 0:
        yield error(Text("A batch size of 0 makes nothing. Enter more, or clear it."), *where, "batch_size")
    if product.policy == "MTO" and product.target_stock:
        yield error(
            Text(
                "{product} is made to order, so it cannot have a target stock of {value}. "
                "Clear the target, or make it MTS.",
                product=product.name,
                value=product.target_stock,
            ),
            *where,
            "target_stock",
        )


def _machine(machine: Machine, products: set[str]) -> Iterator[Fault]:
    where = ("machines", machine.name)
    if faults := list(amount(machine.loss, *where, "loss")):
        yield from faults
    elif machine.loss >= 1:
        yield error(
            Text(
                "A loss of {value} leaves nothing. Enter a fraction or a percentage, as 0.1 or 10%.",
                value=machine.loss,
            ),
            *where,
            "loss",
        )
    if machine.capacity not in (None, math.inf):
        yield from amount(machine.capacity, *where, "capacity")
    for field in ("processing_time", "processing_cost"):
        given = getattr(machine, field)
        if not isinstance(given, Mapping):
            yield from amount(given, field, machine.name)
            continue
        for product, value in given.items():
            if product not in products:
                yield error(unknown_name(product, A_PRODUCT, products), field, machine.name, product)
            if (field, value) != ("processing_time", "skip"):
                yield from amount(value, field, machine.name, product)


def _lines(problem: Problem) -> Iterator[Fault]:
    for stage in stages_of(problem.machines):
        if stage.name is None and None not in stage.lines:
            (name,) = (problem.machines[m].name for line in stage.lines.values() for m in line)
            text = Text("{machine} has a line but no stage. Enter its stage, or clear its line.", machine=name)
            yield error(text, "machines", name, "stage")
        elif len(stage.lines) > 1:
            for name in (problem.machines[m].name for m in stage.lines.get(None, ())):
                text = Text(
                    "{machine} has no line, but stage {stage} has parallel lines. "
                    "Enter its line, or give it a stage of its own.",
                    machine=name,
                    stage=stage.name,
                )
                yield error(text, "machines", name, "line")


def _split(problem: Problem, products: set[str]) -> Iterator[Fault]:
    lines = {
        stage.name: [line for line in stage.lines if line is not None]
        for stage in stages_of(problem.machines)
        if stage.name is not None
    }
    listed: dict[tuple[str, str], dict[str, float]] = {}
    for (product, stage, line), share in problem.split.items():
        where = ("split", product, stage, line)
        if product not in products:
            yield error(unknown_name(product, A_PRODUCT, products), *where)
        elif stage not in lines:
            yield error(unknown_name(stage, A_STAGE, lines), *where)
        elif line not in lines[stage]:
            yield error(unknown_name(line, A_LINE, lines[stage]), *where)
        elif faults := list(amount(share, *where)):
            yield from faults
        else:
            listed.setdefault((product, stage), {})[line] = share
    for (product, stage), shares in listed.items():
        total = sum(shares.values())
        if total > 1 + SHARE_TOLERANCE or (len(shares) == len(lines[stage]) and total < 1 - SHARE_TOLERANCE):
            text = Text(
                "The shares of {product} in stage {stage} total {total}%. Make them total 100%, "
                "each as a fraction or a percentage (0.5 or 50%).",
                product=product,
                stage=stage,
                total=100 * total,
            )
            yield error(text, "split", product, stage, list(shares)[-1])


def _all_setups(problem: Problem, products: set[str]) -> Iterator[Fault]:
    families: dict[str, list[str]] = {}
    for product in problem.products:
        if product.family is not None:
            families.setdefault(product.family, []).append(product.name)
    known = products | set(families) | {ANY}
    used: set[str] = set()
    for measure in MEASURES:
        tables: dict[str, Setups] = {ANY: getattr(problem, measure)}
        tables.update((machine.name, getattr(machine, measure)) for machine in problem.machines)
        for machine, table in tables.items():
            for before, row in table.items():
                if not isinstance(row, Mapping):
                    text = Text("Give setups as a table: for each product before, a value for each product after.")
                    yield error(text, measure, machine)
                    break
                used.update(row, [before])
                yield from _setup_row(before, row, known, measure, machine)
    for family, members in families.items():
        if family == ANY or (family in products and family in used and members != [family]):
            text = Text("The setups cannot tell the family “{name}” from the product. Rename the family.", name=family)
            yield error(text, "products", members[0], "family")


def _setup_row(before: str, row: Mapping[str, float], known: set[str], *where: str) -> Iterator[Fault]:
    for name in sorted({before, *row} - known, key=str):
        yield error(unknown_name(name, A_PRODUCT_OR_FAMILY, known), *where, before, name)
    for after, value in row.items():
        if type(value) is float and 0 <= value <= LARGEST:
            continue
        if value != FORBIDDEN and value == value:  # NaN is a blank, as pandas has it
            yield from amount(value, *where, before, after)


def _settings(problem: Problem, products: set[str]) -> Iterator[Fault]:
    for field in ("initial_setup", "final_setup"):
        name = getattr(problem, field)
        if name is not None and name not in products:
            yield error(unknown_name(name, A_PRODUCT, products), "settings", field)
    for field, allowed in (
        ("capacity_applies_to", ("period", "run")),
        ("processing_time_unit", SECONDS),
        ("setup_time_unit", SECONDS),
        ("capacity_unit", SECONDS),
        ("blank_setups", ("error", "zero", "forbidden")),
    ):
        yield from choice(getattr(problem, field), allowed, "settings", field)
