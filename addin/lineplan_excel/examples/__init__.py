"""The blank template and the worked examples. `python -m lineplan_excel.examples FOLDER` writes them all."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from lineplan import Problem
from lineplan.text import Language, Text
from lineplan_excel.examples.dissertation import scenario
from lineplan_excel.examples.paint import paint_plant
from lineplan_excel.languages import LANGUAGES
from lineplan_excel.template import Template
from lineplan_excel.xlsx.render import render


@dataclass(frozen=True)
class Example:
    problem: Callable[[Language], Problem]
    about: Text | None = None


EXAMPLES = {
    "blank": Example(lambda _: Problem([], [])),
    "paint-plant": Example(
        paint_plant,
        Text(
            "This example is an invented paint plant: 15 colours in five families, in litres. Going from dark to "
            "light takes a long wash. The planner now runs the colours in the order in which they were ordered."
        ),
    ),
    **{
        f"scenario-{number}": Example(
            partial(scenario, number),
            Text(
                "This example is scenario {number} of R. N. Masotti's dissertation (Unicamp, 2017). The source gives "
                "no time units: those on the Settings sheet are assumed.",
                number=number,
            ),
        )
        for number in range(1, 6)
    },
}


def workbook(name: str, language: str = "en") -> bytes:
    example = EXAMPLES[name]
    return render(Template(example.problem(LANGUAGES[language]), language, example.about).pages())


def all_files() -> dict[str, Callable[[], bytes]]:
    """The contents of `workbook_templates`, by path within it."""
    return {f"{language}/{name}.xlsx": partial(workbook, name, language) for language in LANGUAGES for name in EXAMPLES}
