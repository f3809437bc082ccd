"""What Compare does to any workbook."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from lineplan import Fault, InvalidProblem, Plan, Progress
from lineplan.internal import Text, has_errors
from lineplan_excel.cells.grid import Refusal
from lineplan_excel.pages.edit import Edit
from lineplan_excel.pages.page import Page
from lineplan_excel.pages.report.comparison.sheet import comparison
from lineplan_excel.pages.report.comparison.verdicts import Case
from lineplan_excel.pages.report.pages import Report
from lineplan_excel.pages.report.shortfalls import plan_to_show
from lineplan_excel.reading.scenarios import read_scenarios
from lineplan_excel.reading.what_if.changes import BASE, EXAMPLE, Change, names_what_if
from lineplan_excel.schema import WHAT_IF
from lineplan_excel.workflow import Job


class Comparison:
    """The workbook and its scenarios. All are read at once, so that the planner may go on working."""

    def __init__(self, job: Job) -> None:
        has_sheet = job.reading.processing is not None and names_what_if(job.reading.sheets)
        self.job, self.upgrade = job.upgraded() if has_sheet else (job, Edit())
        self.scenarios, self._faults = read_scenarios(self.job.reading)
        self.problems = sorted(self.job.problems() + self._faults, key=lambda fault: fault.severity)

    def check(self) -> None:
        """Raises `InvalidProblem` unless there is something to compare."""
        if has_errors(self.problems):
            raise InvalidProblem(self.problems)
        if not self.scenarios:
            text = Text(
                "There is no scenario to compare. List some on the What if sheet, which “lineplan refresh --what-if” "
                "adds. {example}",
                example=EXAMPLE,
            )
            raise Refusal(text, self.job.reading.sheets.titles.get(WHAT_IF.key))

    def solve(
        self,
        time_limit: float | None = None,
        solver: str | None = None,
        progress: Callable[[Job, Text], Callable[[Progress], None]] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> list[Case]:
        """The workbook as it stands comes first. Once a search is stopped, no other is begun."""
        jobs = [(BASE.render(self.job.language), self.job, list[Change]())]
        jobs += [(each.name, Job(each.reading), each.changes) for each in self.scenarios]
        cases: list[Case] = []
        for number, (name, job, changes) in enumerate(jobs, 1):
            if cases and stop and stop():
                plan = Plan("unknown", problems=[Fault("error", Text("Compare was stopped before this scenario."))])
            else:
                label = Text("{name} ({number} of {count})", name=name, number=number, count=len(jobs))
                start = plan_to_show(cases[0].plan)[0].planned_runs() if cases else ()
                plan = job.solve(time_limit, solver, progress(job, label) if progress else None, stop, start)
            if plan.status == "invalid":
                raise InvalidProblem(plan.problems)
            cases.append(Case(name, plan if cases else replace(plan, problems=plan.problems + self._faults), changes))
        return cases

    def pages(self, cases: list[Case], report: Report, notice: Text | None = None) -> list[Page]:
        """Comparison first, then the result sheets of the workbook as it stands."""
        first = report.page("comparison")
        comparison(first, cases, datetime.now(), notice)
        return [first, *(page for page in report.of_plan(cases[0].plan, notice=notice) if page.name != first.name)]

    def is_true_of(self, job: Job) -> bool:
        """Whether a later reading of the workbook has the same problem and the same scenarios."""
        scenarios = (self.scenarios, read_scenarios(job.reading)[0])
        before, now = ([(each.name, each.reading.problem) for each in listed] for listed in scenarios)
        return self.job.says_the_same(job) and before == now
