"""What every command needs: its way to speak, to refuse and to leave."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

import click

from lineplan import Fault, InvalidProblem
from lineplan.internal import ENGLISH, Language
from lineplan_excel.pages.words import fault_lines

EXIT_STATUS = {"optimal": 0, "feasible": 0, "invalid": 2, "infeasible": 3, "unknown": 4}

PATH = click.Path(path_type=Path, readable=False)
json_option = click.option("--json", "wants_json", is_flag=True, help="Print one JSON object and nothing else.")


def say(lines: Iterable[str], *, err: bool = False) -> None:
    for line in lines:
        click.echo(line, err=err)


def refuse(faults: Sequence[Fault], language: Language = ENGLISH) -> NoReturn:
    say(fault_lines(faults, language), err=True)
    sys.exit(EXIT_STATUS["invalid"])


@contextmanager
def refusals(language: Language = ENGLISH) -> Iterator[None]:
    try:
        yield
    except InvalidProblem as refusal:
        refuse(refusal.problems, language)


def print_json(answer: dict[str, Any]) -> None:
    click.echo(json.dumps(answer, allow_nan=False))
