"""What a planner knows about the plant, as plain data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

FORBIDDEN = math.inf
"""As a setup time or cost: this changeover may not happen."""

ANY = "*"
SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0}

TimeUnit = Literal["seconds", "minutes", "hours"]
Setups = Mapping[str, Mapping[str, float]]
"""`setups[before][after]`. Each name is a product, a family or `*`; the most specific entry wins."""


@dataclass(frozen=True)
class Product:
    """Something that the line makes. Quantities are of finished product, but a batch is as fed."""

    name: str
    _: KW_ONLY
    policy: Literal["MTS", "MTO"] = "MTS"
    demand: float = 0.0
    initial_stock: float = 0.0
    target_stock: float = 0.0
    batch_size: float = 1.0
    family: str | None = None


@dataclass(frozen=True)
class Machine:
    """One machine. Processing is per unit of its input: one figure, or one for each product."""

    name: str
    _: KW_ONLY
    stage: str | None = None
    line: str | None = None
    loss: float = 0.0
    capacity: float | None = None
    processing_time: float | Mapping[str, float] = 0.0
    processing_cost: float | Mapping[str, float] = 0.0
    setup_time: Setups = field(default_factory=dict)
    setup_cost: Setups = field(default_factory=dict)


@dataclass(frozen=True)
class Problem:
    """A plant and what it must make.

    `split[product, stage, line]` is a line's share. `setup_time` and `setup_cost` hold for each machine,
    wherever the machine has no entry of its own.
    """

    products: Sequence[Product]
    machines: Sequence[Machine]
    _: KW_ONLY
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
    current_sequence: Sequence[str] = ()
