"""What Check and Solve do to any workbook, whether it is a file or open in Excel."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from lineplan import Fault, InvalidProblem, Plan, Progress
from lineplan.internal import Language, Text, evaluate_plant, solve_plant
from lineplan_excel.cells.grid import Book
from lineplan_excel.pages.page import Page
from lineplan_excel.pages.report.pages import Report
from lineplan_excel.reading.account import SheetRead, account_of
from lineplan_excel.reading.reader import Reading, not_a_lineplan_workbook
from lineplan_excel.schema.languages import LANGUAGES


class Job:
    """One reading of a workbook, and what can be done with it. Every fault comes with its cell."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.reading = Reading(book)
        self.language: Language = LANGUAGES[self.reading.language]

    def problems(self) -> list[Fault]:
        faults = self.reading.log.faults()
        if self.reading.sheets.is_lineplan:
            return faults
        return [Fault("error", not_a_lineplan_workbook()), *(f for f in faults if f.severity == "warning")]

    def account(self) -> list[SheetRead]:
        """What was read from each sheet."""
        return account_of(self.reading.sheets)

    def solve(
        self,
        time_limit: float | None = None,
        solver: str | None = None,
        progress: Callable[[Progress], None] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> Plan:
        reading = self.reading
        if reading.plant is None:
            return self._invalid()
        try:
            plan = solve_plant(
                reading.plant,
                time_limit=reading.time_limit if time_limit is None else time_limit,
                solver=solver or reading.solver,
                progress=progress,
                stop=stop,
            )
        except InvalidProblem as invalid:
            return Plan("invalid", problems=invalid.problems)
        return self._placed(plan)

    def cost_current_sequence(self, stop: Callable[[], bool] | None = None) -> Plan:
        plant = self.reading.plant
        if plant is None:
            return self._invalid()
        if not plant.problem.current_sequence:
            text = Text("There is no sequence to cost. List your runs, in order, on the Current sequence sheet.")
            self.reading.log.add(Fault("error", text, ("current_sequence",)))
            return self._invalid()
        return self._placed(evaluate_plant(plant, self.reading.time_limit, stop))

    def says_the_same(self, other: "Job") -> bool:
        """Whether two readings of a workbook give the same problem or, with errors, the same faults."""
        if self.reading.problem is None and other.reading.problem is None:
            return [f.to_dict() for f in self.problems()] == [f.to_dict() for f in other.problems()]
        return self.reading.problem == other.reading.problem

    def pages(self, plan: Plan) -> list[Page]:
        return Report(self.book, self.language, self.account()).of_plan(plan)

    def _invalid(self) -> Plan:
        return Plan("invalid", problems=self.problems())

    def _placed(self, plan: Plan) -> Plan:
        log = self.reading.log
        log.extend(plan.problems)
        return replace(plan, problems=log.faults())


def as_json(plan: Plan, language: Language) -> dict[str, Any]:
    problems = [fault.to_dict() | {"message": fault.text.render(language)} for fault in plan.problems]
    return plan.to_dict() | {"problems": problems}
