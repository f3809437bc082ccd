"""Runs one piece of work at a time, each in a new process, and prints tables."""

import importlib
import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from typing import Any

import psutil

from lineplan import Problem, solve


@dataclass
class Measured:
    """`value` is None if the work had to be killed."""

    value: Any
    seconds: float
    megabytes: float = 0.0
    """The peak of the process and its children together, sampled ten times a second."""


def _child(pipe: Connection, modules: Sequence[str], work: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    os.setpgrp()
    for module in modules:
        importlib.import_module(module)
    started = time.perf_counter()
    value = work(*arguments)
    seconds = time.perf_counter() - started
    pipe.send(Measured(value, seconds, _megabytes(os.getpid())))


def _megabytes(pid: int | None) -> float:
    total = 0
    with suppress(psutil.Error):
        for process in (psutil.Process(pid), *psutil.Process(pid).children(recursive=True)):
            total += process.memory_info().rss
    return total / 1e6


def measured(work: Callable[..., Any], *arguments: Any, modules: Sequence[str] = (), kill: float = 900) -> Measured:
    """The modules are imported before the clock starts. highspy and OR-Tools must not share a process."""
    context = multiprocessing.get_context("forkserver")
    ours, theirs = context.Pipe(False)
    process = context.Process(target=_child, args=(theirs, modules, work, arguments))
    process.start()
    theirs.close()
    deadline, peak = time.monotonic() + kill, 0.0
    while not ours.poll(0.1) and time.monotonic() < deadline:
        peak = max(peak, _megabytes(process.pid))
    if ours.poll():
        result = ours.recv()
        result.megabytes = max(result.megabytes, peak)
    else:
        os.killpg(process.pid or 0, signal.SIGKILL)
        result = Measured(None, kill)
    process.join()
    return result


@dataclass
class Run:
    """What Lineplan gave, and its best cost at each report of progress."""

    status: str
    cost: float | None
    gap: float | None
    bound: float | None
    history: list[tuple[float, float]] = field(default_factory=list)
    goal: float | None = None
    goal_bound: float | None = None

    @property
    def first_plan(self) -> float:
        return self.history[0][0] if self.history else float("inf")

    def cost_after(self, seconds: float) -> float:
        return min((cost for at, cost in self.history if at <= seconds), default=float("inf"))


def _solve(problem: Problem, seconds: float) -> Run:
    reports: list[Any] = []
    plan = solve(problem, time_limit=seconds, progress=reports.append)
    history = [(report.seconds, report.total_cost) for report in reports if report.total_cost is not None]
    goal = plan.goal["value"] if plan.goal else None
    return Run(plan.status, plan.total_cost, plan.gap, plan.bound, history, goal, plan.goal_bound)


def lineplan(problem: Problem, seconds: float = 60) -> Measured:
    return measured(_solve, problem, seconds, modules=["highspy"])


def table(title: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in (headers, ["---"] * len(headers)):
        print("| " + " | ".join(row) + " |")
    for cells in rows:
        print("| " + " | ".join(_shown(cell) for cell in cells) + " |", flush=True)


def _shown(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if abs(cell) >= 100 else f"{cell:.3g}"
    return "-" if cell is None else str(cell)
