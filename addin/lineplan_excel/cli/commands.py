"""The `lineplan` command."""

import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import click

from lineplan import Fault, InvalidProblem, Plan, __version__, formulate
from lineplan.internal import ENGLISH, SOLVERS, Language, Text, clear_cache, has_errors
from lineplan_excel import examples, files
from lineplan_excel.bundle import installer
from lineplan_excel.bundle.build import write_bundle
from lineplan_excel.bundle.layout import PYTHON
from lineplan_excel.cli import terminal
from lineplan_excel.cli.doctor import NO_COMPILED_SEARCH, examine
from lineplan_excel.pages.report.read import read_lines
from lineplan_excel.pages.words import fault_lines, refresh_lines
from lineplan_excel.schema.languages import LANGUAGES, system_language
from lineplan_excel.workflow import Job, as_json
from lineplan_excel.xlam import installation
from lineplan_excel.xlam.build import build_addin, macro_workbook, record_of
from lineplan_excel.xlsx.book import FileBook

EXIT_STATUS = {"optimal": 0, "feasible": 0, "invalid": 2, "infeasible": 3, "unknown": 4}

_PATH = click.Path(path_type=Path, readable=False)
_json_option = click.option("--json", "wants_json", is_flag=True, help="Print one JSON object and nothing else.")


def _say(lines: Iterable[str], *, err: bool = False) -> None:
    for line in lines:
        click.echo(line, err=err)


def _refuse(faults: Sequence[Fault], language: Language = ENGLISH) -> NoReturn:
    _say(fault_lines(faults, language), err=True)
    sys.exit(EXIT_STATUS["invalid"])


@contextmanager
def _refusals(language: Language = ENGLISH) -> Iterator[None]:
    try:
        yield
    except InvalidProblem as refusal:
        _refuse(refusal.problems, language)


def _print_json(answer: dict[str, Any]) -> None:
    click.echo(json.dumps(answer, allow_nan=False))


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="lineplan", message="%(prog)s %(version)s")
def lineplan() -> None:
    """Plan a production line from an Excel workbook.

    Exit status: 0 a plan, 2 bad input, 3 no plan exists, 4 none found in time.
    """


@lineplan.command()
@click.argument("book", type=_PATH)
@click.option("--out", type=_PATH, help="Write the solved copy here instead of BOOK-plan.")
@click.option("--in-place", is_flag=True, help="Add the result sheets to BOOK itself.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Overrides the workbook's setting.")
@click.option("--solver", type=click.Choice(SOLVERS, case_sensitive=False), help="Overrides the workbook's setting.")
@click.option("--force", is_flag=True, help="Replace the copy even if it is not Lineplan's, or was saved since.")
@_json_option
def solve(
    book: Path,
    out: Path | None,
    in_place: bool,
    time_limit: float | None,
    solver: str | None,
    force: bool,
    wants_json: bool,
) -> None:
    """Find the best plan and add its sheets to a copy of BOOK. Ctrl-C keeps the best plan so far."""
    if out and in_place:
        raise click.UsageError("Give --out or --in-place, not both.")
    with ExitStack() as stack:
        progress = partial(terminal.progress_bar, stack) if sys.stderr.isatty() else None
        solved = files.solve_file(book, book if in_place else out, time_limit, solver, force, progress)
    plan, language = solved.plan, solved.language
    if wants_json:
        _print_json(as_json(plan, language) | {"file": solved.written and str(solved.written)})
    elif plan.status == "invalid":
        _refuse(plan.problems, language)
    else:
        _say(terminal.plan_lines(plan, language))
        _say(fault_lines(plan.problems, language), err=True)
        _say([Text("The results are in {file}.", file=str(solved.written)).render(language)])
    sys.exit(EXIT_STATUS[plan.status])


@lineplan.command()
@click.argument("book", type=_PATH)
@_json_option
def check(book: Path, wants_json: bool) -> None:
    """Show what is read from BOOK and list every problem, without solving it."""
    try:
        job = Job(FileBook(book))
        faults, language, account = job.problems(), job.language, job.account()
    except InvalidProblem as refusal:
        faults, language, account = refusal.problems, ENGLISH, []
    if wants_json:
        problems = as_json(Plan("unknown", problems=faults), language)["problems"]
        read = [each.to_dict(language) for each in account]
        _print_json({"status": "invalid" if has_errors(faults) else "valid", "problems": problems, "read": read})
    else:
        if account:
            _say([*read_lines(account, language), ""])
        _say(fault_lines(faults, language) if faults else [Text("No problems were found.").render(language)])
    sys.exit(EXIT_STATUS["invalid"] if has_errors(faults) else 0)


@lineplan.command()
@click.argument("file", type=_PATH)
@click.option("--example", type=click.Choice(list(examples.EXAMPLES)), default="blank", help="What to start from.")
@click.option("--language", type=click.Choice(list(LANGUAGES)), default="en", help="Of the sheets and their help.")
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
def new(file: Path, example: str, language: str, force: bool) -> None:
    """Write a blank template or an example to FILE. An .xlsm file gets a Solve button."""
    file = file if file.suffix else file.with_name(file.name + ".xlsx")
    with_macros = file.suffix.lower() == ".xlsm"
    with _refusals(LANGUAGES[language]):
        data = (macro_workbook if with_macros else examples.workbook)(example, language)
        files.write_new(file, data, ".xlsm" if with_macros else ".xlsx", force)
    _say([Text("Wrote {file}.", file=str(file)).render(LANGUAGES[language])])


@lineplan.command()
@click.argument("book", type=_PATH)
def refresh(book: Path) -> None:
    """Extend the tables of BOOK to its new products, machines, periods and materials, keeping every value."""
    with _refusals():
        opened = FileBook(book)
        job = Job(opened)
    with _refusals(job.language):
        added = files.refresh_file(job, opened)
    _say(text.render(job.language) for text in refresh_lines(added))


@lineplan.command()
@click.argument("book", type=_PATH)
@click.option("--out", type=_PATH, required=True, help="The file to write, ending in .lp or .mps.")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def export(book: Path, out: Path, force: bool) -> None:
    """Write the PuLP model of BOOK as an LP or MPS file, whose optimum is the total cost."""
    with _refusals():
        job = Job(FileBook(book))
    problem, suffix = job.reading.problem, out.suffix.lower()
    if problem is None:
        _refuse(job.problems(), job.language)
    if suffix not in (".lp", ".mps"):
        text = Text("{file} must end in .lp or .mps, which chooses the format.", file=out.name)
        _refuse([Fault("error", text)], job.language)
    with _refusals(job.language), tempfile.TemporaryDirectory(prefix="lineplan-") as folder:
        model, draft = formulate(problem), Path(folder, "model")
        (model.writeLP if suffix == ".lp" else model.writeMPS)(str(draft))
        files.write_new(out, draft.read_bytes(), suffix, force)
    _say(fault_lines(job.problems(), job.language), err=True)
    _say([Text("Wrote {file}.", file=str(out)).render(job.language)])


@lineplan.group()
def addin() -> None:
    """Set the Excel add-in up, take it away, only build it, or bundle it with Python for Windows."""


_ribbon_language = click.option(
    "--language",
    type=click.Choice(list(LANGUAGES)),
    default=system_language,
    help="Of the ribbon. Default: the system's.",
)


def _compile_the_search(interpreter: str | Path, language: Language) -> None:
    """In the installed Python, since compiled code belongs to the files that it was made from."""
    _say([Text("Compiling the search. This takes about half a minute.").render(language)])
    code = "from lineplan.internal import warm_up; raise SystemExit(not warm_up())"
    if subprocess.run([interpreter, "-E", "-P", "-c", code], check=False).returncode:
        _say([NO_COMPILED_SEARCH.render(language)], err=True)


@addin.command()
@_ribbon_language
def install(language: str) -> None:
    """Build the add-in for this Python and put it where Excel loads it."""
    with _refusals(LANGUAGES[language]):
        path = installation.install(installation.Computer.this(), language)
    _compile_the_search(sys.executable, LANGUAGES[language])
    _say([Text("Installed {file}. Restart Excel to see the Lineplan tab.", file=str(path)).render(LANGUAGES[language])])


@addin.command()
def remove() -> None:
    """Take away what install has put in place."""
    with _refusals():
        removed = installation.remove(installation.Computer.this())
    clear_cache()
    _say([f"Removed {path}." for path in removed] or ["The add-in is not installed."])


@addin.command()
@click.option("--out", type=_PATH, required=True, help="The file to write. Excel must load it as lineplan.xlam.")
@click.option("--force", is_flag=True, help="Replace the file if it is not a Lineplan add-in.")
@_ribbon_language
def build(out: Path, force: bool, language: str) -> None:
    """Build the add-in for this Python, on any system."""
    with _refusals(LANGUAGES[language]):
        files.write_new(out, build_addin(sys.executable, language), ".xlam", force or record_of(out) is not None)
    _say([Text("Wrote {file}.", file=str(out)).render(LANGUAGES[language])])


@addin.command()
@click.option("--out", type=_PATH, required=True, help="The zip file to write.")
@click.option("--python", type=_PATH, help="The zip of an embeddable Python. Default: download python.org's.")
@click.option("--force", is_flag=True, help="Replace the file if it is not a Lineplan bundle.")
def bundle(out: Path, python: Path | None, force: bool) -> None:
    """Build, on any system, a zip that installs on Windows with a double-click and needs no Python."""
    language = LANGUAGES[system_language()]
    with _refusals(language):
        write_bundle(out, python, force)
    _say([Text("Wrote {file}.", file=str(out)).render(language)])


@addin.command("install-bundle", hidden=True)
@click.option("--language", "code", type=click.Choice(list(LANGUAGES)), help="Default: as before, or the system's.")
def install_bundle(code: str | None) -> None:
    """What a bundle's Install.cmd runs."""
    computer = installation.Computer.this()
    earlier = record_of(computer.addin) if computer.addin else None
    code = code or (earlier.language if earlier else system_language())
    folder, language = installer.install_folder(computer), LANGUAGES[code]
    _say([Text("Installing Lineplan. This can take a few minutes.").render(language)])
    with _refusals(language):
        installer.install(Path(sys.executable).parent.parent, folder, computer, code)
    _compile_the_search(folder / PYTHON / "python.exe", language)
    text = Text(
        "Lineplan is installed in {folder}, with its Doctor and Uninstall. You may delete the folder that you unzipped. "
        "Start Excel to see the Lineplan tab.",
        folder=str(folder),
    )
    _say([text.render(language)])


@addin.command("uninstall-bundle", hidden=True)
def uninstall_bundle() -> None:
    """What a bundle's Uninstall.cmd runs."""
    computer, language = installation.Computer.this(), LANGUAGES[system_language()]
    with _refusals(language):
        removed = installer.uninstall(installer.install_folder(computer), computer)
    clear_cache()
    text = Text("Lineplan was removed. No workbook was touched.") if removed else Text("Lineplan is not installed.")
    _say([text.render(language)])


@lineplan.command()
def doctor() -> None:
    """Check the solvers, the add-in and its Python, and say how to mend each. Exits with 1 if one needs it."""
    findings = list(examine(installation.Computer.this()))
    _say(f"{finding.verdict:<5} {finding.text.render(LANGUAGES[system_language()])}" for finding in findings)
    sys.exit(int(any(finding.verdict == "FAIL" for finding in findings)))


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe cannot take every name
    for name in ("SIGTERM", "SIGHUP"):  # leave through the clean-up that ends engines and removes drafts
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    try:
        status = lineplan.main(prog_name="lineplan", standalone_mode=False, windows_expand_args=False)
    except click.ClickException as misuse:
        status = misuse.exit_code
        if "--json" in sys.argv:
            fault = Fault("error", Text("{reason}", reason=misuse.format_message()))
            _print_json(Plan("invalid", problems=[fault]).to_dict())
        else:
            misuse.show()
    except click.Abort:
        status = 130
    except SystemExit as leaving:
        status = leaving.code
    if any(thread.name == "lineplan search" for thread in threading.enumerate()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status or 0)  # an engine that is still inside its own code would crash Python's shutdown
    sys.exit(status)
