"""An outcome's figures as tables with names in them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from lineplan.evaluator import Decisions, Outcome
from lineplan.plant import Plant
from lineplan.problem import Machine, Problem, Product

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, Any]


def frame(table: Callable[[Outcome], Columns], outcome: Outcome | None) -> pd.DataFrame:
    """One of the tables below as a frame. With no outcome it has its columns and no rows."""
    import pandas as pd  # slow to import, and most commands do without it

    if outcome is None:
        return frame(table, Outcome(Plant(Problem([Product("-")], [Machine("-")])), Decisions([]))).iloc[:0]
    return pd.DataFrame(table(outcome))


def _names(names: Sequence[str], indices: Any) -> Any:
    return np.array([*names, None], dtype=object)[indices]  # index NONE gives None


def steps(outcome: Outcome) -> Columns:
    """The runs and, after them, the final changeover if there is one."""
    plant = outcome.plant
    return {
        "period": _names(plant.periods, outcome.period),
        "product": _names(plant.products, outcome.product),
        "previous": _names(plant.products, outcome.previous),
        "batches": outcome.batches,
        "input": outcome.batches * plant.batch_size[outcome.product],
        "output": outcome.output,
        "start": outcome.start,
        "changeover_time": outcome.changeover_length,
        "run_time": outcome.run_length,
        "end": outcome.end,
        "processing_cost": outcome.processing_cost.sum(axis=1),
        "setup_cost": outcome.setup_cost.sum(axis=1),
    }


def runs(outcome: Outcome) -> Columns:
    return {name: values[: outcome.run_count] for name, values in steps(outcome).items()}


def quantities(outcome: Outcome) -> Columns:
    plant = outcome.plant
    step, machine = np.indices((outcome.run_count, len(plant.machines))).reshape(2, -1)
    fed = outcome.input[step, machine]
    lost = fed * plant.loss[outcome.product[step], machine]
    return {
        "period": _names(plant.periods, outcome.period[step]),
        "product": _names(plant.products, outcome.product[step]),
        "machine": _names(plant.machines, machine),
        "input": fed,
        "loss": lost,
        "output": fed - lost,
        "processing_time": outcome.processing_time[step, machine],
        "setup_time": outcome.setup_time[step, machine],
        "processing_cost": outcome.processing_cost[step, machine],
        "setup_cost": outcome.setup_cost[step, machine],
    }


def stock(outcome: Outcome) -> Columns:
    plant = outcome.plant
    product, period = np.indices(outcome.stock.shape).reshape(2, -1)
    closing = outcome.stock.ravel()
    return {
        "product": _names(plant.products, product),
        "period": _names(plant.periods, period),
        "opening": np.column_stack([plant.initial_stock, outcome.stock[:, :-1]]).ravel(),
        "made": outcome.made.ravel(),
        "demand": plant.demand.ravel(),
        "closing": closing,
        "target": plant.target[product],
        "surplus": closing - plant.target[product],
    }


def load(outcome: Outcome) -> Columns:
    plant = outcome.plant
    busy = outcome.setup_time + outcome.processing_time
    used = outcome.by_period(busy)
    if plant.per_run:
        used = np.zeros_like(used)
        np.maximum.at(used, outcome.period, busy)
    period, machine = np.indices(used.shape).reshape(2, -1)
    capacity = plant.capacity[machine]
    limited = np.isfinite(capacity) & (capacity > 0)
    return {
        "period": _names(plant.periods, period),
        "machine": _names(plant.machines, machine),
        "processing_time": outcome.by_period(outcome.processing_time).ravel(),
        "setup_time": outcome.by_period(outcome.setup_time).ravel(),
        "used": used.ravel(),
        "capacity": np.where(np.isfinite(capacity), capacity, np.nan),
        "utilisation": np.where(limited, used.ravel() / np.where(limited, capacity, 1), np.nan),
        "processing_cost": outcome.by_period(outcome.processing_cost).ravel(),
        "setup_cost": outcome.by_period(outcome.setup_cost).ravel(),
    }
