"""Solving, reading, writing and refreshing workbook files."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from lineplan import InvalidProblem, Plan, Problem, Progress
from lineplan.internal import ENGLISH, Language, Text
from lineplan_excel.cells.grid import Refusal
from lineplan_excel.pages.refresh import Extension, extensions
from lineplan_excel.pages.template import Template
from lineplan_excel.workflow import Job
from lineplan_excel.xlsx.book import FileBook, damage_named
from lineplan_excel.xlsx.extend import extended
from lineplan_excel.xlsx.graft import with_pages
from lineplan_excel.xlsx.package import ZIP_EPOCH
from lineplan_excel.xlsx.render import render
from lineplan_excel.xlsx.save import COPY_STAMP, check_replaceable, check_writable, save

PathLike = str | os.PathLike[str]


@dataclass
class Solved:
    plan: Plan
    language: Language = ENGLISH
    written: Path | None = None


def read_workbook(path: PathLike) -> Problem:
    """The problem in a workbook. Raises `InvalidProblem`, which lists every fault with its sheet and cell."""
    job = Job(FileBook(Path(path)))
    if job.reading.problem is None:
        raise InvalidProblem(job.problems())
    return job.reading.problem


def write_workbook(problem: Problem, path: PathLike, *, language: str = "en", force: bool = False) -> None:
    """Write a problem as a workbook that a planner can go on with. Only `force` replaces a file."""
    write_new(Path(path), render(Template(problem, language).pages()), ".xlsx", force)


def solve_workbook(
    path: PathLike,
    out: PathLike | None = None,
    *,
    time_limit: float | None = None,
    solver: str | None = None,
    force: bool = False,
) -> Plan:
    """Solve a workbook and write it with its result sheets to `out`, by default `<name>-plan` beside it.

    `out` may be the workbook itself. Bad input gives the status `invalid`, and no file is changed.
    """
    return solve_file(Path(path), None if out is None else Path(out), time_limit, solver, force).plan


def solve_file(
    path: Path,
    out: Path | None,
    time_limit: float | None,
    solver: str | None,
    force: bool,
    progress: Callable[[Job], Callable[[Progress], None]] | None = None,
) -> Solved:
    solved = Solved(Plan("invalid"))
    try:
        book = FileBook(path)
        job = Job(book)
        solved.language = job.language
        out = out or path.with_name(f"{path.stem}-plan{path.suffix}")
        in_place = out.exists() and out.samefile(path)

        def check_destination() -> None:
            if in_place:
                _check_unchanged(book)
            else:
                _check_suffix(out, path.suffix)
                check_replaceable(out, force)

        if job.reading.problem is not None:
            check_destination()
        solved.plan = job.solve(time_limit, solver, progress(job) if progress else None)
        if solved.plan.status != "invalid":
            package = with_pages(book, job.pages(solved.plan))
            with damage_named(path):
                data = package.to_bytes(ZIP_EPOCH if in_place else COPY_STAMP)
            check_destination()  # someone may have opened or saved it during the search
            save(out, data)
            solved.written = out
    except InvalidProblem as refusal:
        return replace(solved, plan=Plan("invalid", problems=refusal.problems))
    return solved


def write_new(path: Path, data: bytes, suffix: str, force: bool) -> None:
    _check_suffix(path, suffix)
    check_replaceable(path, force)
    save(path, data)


def refresh_file(job: Job, book: FileBook) -> list[Extension]:
    if not job.reading.setups:
        raise InvalidProblem(job.problems())
    found = extensions(job.reading)
    if found:
        data = extended(book, found)
        _check_unchanged(book)
        save(book.path, data)
    return found


def _check_suffix(path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix.lower():
        raise Refusal(Text("{file} must end in {suffix}, or Excel will not open it.", file=path.name, suffix=suffix))


def _check_unchanged(book: FileBook) -> None:
    check_writable(book.path)
    if FileBook(book.path).data != book.data:
        raise Refusal(
            Text(
                "{file} was saved by someone else meanwhile, and was left as it is. Try again.",
                file=book.path.name,
            )
        )
