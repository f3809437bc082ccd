"""What a planner knows about the plant, as plain data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime, time
from typing import Literal

FORBIDDEN = math.inf
"""As a setup time or cost: this changeover may not happen."""

ANY = "*"
ONLY_PERIOD = "1"
SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0}

TimeUnit = Literal["seconds", "minutes", "hours"]
Setups = Mapping[str, Mapping[str, float]]
"""`setups[before][after]`. Each name is a product, a family or `*`; the most specific entry wins."""
Run = str | tuple[str, str]
"""A product or, where there are several periods, a period and a product."""


@dataclass(frozen=True)
class Product:
    """Something that the line makes. Quantities are of finished product, but a batch and a lot are as fed.

    With several periods, `demand` is by period. `recipe` is by material, for one unit fed.
    """

    name: str
    _: KW_ONLY
    policy: Literal["MTS", "MTO", "auto"] = "MTS"
    demand: float | Mapping[str, float] = 0.0
    initial_stock: float = 0.0
    target_stock: float | Literal["auto"] = 0.0
    batch_size: float = 1.0
    family: str | None = None
    holding_cost: float = 0.0
    minimum_lot: float | None = None
    maximum_stock: float | None = None
    below_target_cost: float | None = None
    waiting_cost: float = 0.0
    demand_deviation: float | None = None
    service_level: float | None = None
    shortage_cost: float | None = None
    recipe: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Machine:
    """One machine. Processing is per unit of its input: one figure, or one for each product.

    A product whose processing time is `"skip"` passes the machine by.
    """

    name: str
    _: KW_ONLY
    stage: str | None = None
    line: str | None = None
    loss: float = 0.0
    capacity: float | None = None
    processing_time: float | Mapping[str, float | Literal["skip"]] = 0.0
    processing_cost: float | Mapping[str, float] = 0.0
    setup_time: Setups = field(default_factory=dict)
    setup_cost: Setups = field(default_factory=dict)


@dataclass(frozen=True)
class Period:
    """A week, a day or a shift. Times are in the capacity unit."""

    name: str
    _: KW_ONLY
    start: date | None = None
    working_time: float | None = None
    overtime_limit: float = 0.0
    overtime_cost: float = 0.0


@dataclass(frozen=True)
class Order:
    """Ships whole, in a period from `earliest` to `latest`. Only one that has a revenue may be rejected."""

    name: str
    product: str
    quantity: float
    due: str = ONLY_PERIOD
    _: KW_ONLY
    revenue: float | None = None
    earliest: str | None = None
    latest: str | None = None
    early_cost: float = 0.0
    late_cost: float = 0.0


@dataclass(frozen=True)
class Material:
    """A raw material. It is unlimited if it has neither an initial stock nor `deliveries`, which are by period."""

    name: str
    _: KW_ONLY
    cost: float = 0.0
    initial_stock: float | None = None
    deliveries: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Problem:
    """A plant and what it must make. With no `periods` there is one, named `1`.

    `split[product, stage, line]` is a line's share. `setup_time` and `setup_cost` hold for each machine,
    wherever the machine has no entry of its own.
    """

    products: Sequence[Product]
    machines: Sequence[Machine]
    _: KW_ONLY
    periods: Sequence[Period] = ()
    orders: Sequence[Order] = ()
    materials: Sequence[Material] = ()
    split: Mapping[tuple[str, str, str], float] = field(default_factory=dict)
    setup_time: Setups = field(default_factory=dict)
    setup_cost: Setups = field(default_factory=dict)
    initial_setup: str | None = None
    final_setup: str | None = None
    capacity_applies_to: Literal["period", "run"] = "period"
    processing_time_unit: TimeUnit = "minutes"
    setup_time_unit: TimeUnit = "minutes"
    capacity_unit: TimeUnit = "minutes"
    blank_setups: Literal["error", "zero", "forbidden"] = "error"
    current_sequence: Sequence[Run] = ()


def periods_of(problem: Problem) -> Sequence[Period]:
    return problem.periods or [Period(ONLY_PERIOD)]


def as_moment(start: date) -> datetime:
    return start.replace(tzinfo=None) if isinstance(start, datetime) else datetime.combine(start, time())
