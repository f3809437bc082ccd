"""Finds data that is missing where a plan could need it."""

from collections.abc import Iterator, Mapping

import numpy as np

from lineplan.data.faults import Fault, error
from lineplan.data.numeric import NONE, Bools
from lineplan.data.text import Text
from lineplan.plant.arrays import Plant
from lineplan.plant.changeovers import MEASURES

MOST_LISTED = 25
MOST_BATCHES = 1e9


def check_missing(plant: Plant) -> Iterator[Fault]:
    if faults := list(_batch_counts(plant)):
        yield from faults
        return
    yield from _processing(plant)
    if plant.problem.blank_setups == "error":
        yield from _blank_setups(plant)


def _batch_counts(plant: Plant) -> Iterator[Fault]:
    for product in np.flatnonzero(
        (plant.greatest_need > MOST_BATCHES * plant.batch_output) | (plant.least_lot > MOST_BATCHES)
    ):
        name = plant.products[product]
        text = Text("{product} would need over a billion batches. Check its batch size and the losses.", product=name)
        yield error(text, "products", name, "batch_size")


def _processing(plant: Plant) -> Iterator[Fault]:
    running = [plant.products[product] for product in np.flatnonzero(plant.may_run)]
    for field in ("processing_time", "processing_cost"):
        for index, machine in enumerate(plant.problem.machines):
            given = getattr(machine, field)
            for product in running if isinstance(given, Mapping) else ():
                if product not in given and not plant.skips[plant.index[product], index]:
                    yield error(blank_processing(product, machine.name), field, machine.name, product)


def blank_processing(product: str, machine: str) -> Text:
    return Text(
        "There is no figure for {product} on {machine}. Enter one, or 0. "
        "If the machine has none for any product, delete its column.",
        product=product,
        machine=machine,
    )


def _could_occur(plant: Plant, skips: Bools) -> Bools:
    """The ordered pairs that some plan might change between, on a machine that these products skip."""
    before, after = plant.may_run.copy(), plant.may_run.copy()
    pairs = np.outer(before, after)
    if plant.initial != NONE:
        pairs[plant.initial] |= after
    if plant.final != NONE:
        pairs[:, plant.final] |= before
        if plant.initial != NONE and not plant.least_batches[~skips].any():
            pairs[plant.initial, plant.final] = True
    # A ban on another machine only keeps two products apart here if nothing can come between them there alone.
    machines = np.flatnonzero(plant.skips[skips & plant.may_run].all(axis=0)).tolist()
    return pairs & ~plant.setup_time.marked_forbidden(machines) & ~plant.setup_cost.marked_forbidden(machines)


def _blank_setups(plant: Plant) -> Iterator[Fault]:
    possible: dict[bytes, Bools] = {}
    for measure in MEASURES:
        for machine, blank in getattr(plant, measure).blanks():
            skips = plant.skips[:, machine]
            if skips.tobytes() not in possible:
                possible[skips.tobytes()] = _could_occur(plant, skips)
            pairs = np.argwhere(blank & possible[skips.tobytes()])
            for position, (before, after) in enumerate(pairs[:MOST_LISTED], 1):
                where = (measure, plant.machines[machine], plant.products[before], plant.products[after])
                text = Text(
                    "The changeover from {before} to {after} on {machine} is blank. Enter {what}, or x to forbid it.",
                    machine=where[1],
                    before=where[2],
                    after=where[3],
                    what=Text("a time") if measure == "setup_time" else Text("a cost"),
                )
                stands_for = len(pairs) - MOST_LISTED + 1 if position == MOST_LISTED else 1
                yield Fault("error", text, where, count=stands_for)
