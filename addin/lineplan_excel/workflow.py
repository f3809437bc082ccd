"""What Check, Solve, Keep and Compare do to any workbook, whether it is a file or open in Excel."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from lineplan import Fault, InvalidProblem, Plan, PlannedRun, Problem, Progress
from lineplan.internal import Language, Text, evaluate_plant, has_errors, solve_plant
from lineplan_excel.cells.grid import Book, Refusal
from lineplan_excel.pages.edit import Edit, Extension
from lineplan_excel.pages.keeping.current import with_runs
from lineplan_excel.pages.keeping.solved import solved_runs
from lineplan_excel.pages.page import Page
from lineplan_excel.pages.refresh import extensions
from lineplan_excel.pages.report.comparison.sheet import comparison
from lineplan_excel.pages.report.comparison.verdicts import Case
from lineplan_excel.pages.report.pages import Report
from lineplan_excel.pages.report.shortfalls import plan_to_show
from lineplan_excel.pages.template import Template, as_added
from lineplan_excel.reading.account import SheetRead, account_of
from lineplan_excel.reading.reader import Reading, not_a_lineplan_workbook
from lineplan_excel.reading.scenarios import read_scenarios
from lineplan_excel.reading.upgrade import in_newest_format
from lineplan_excel.reading.what_if.changes import BASE, EXAMPLE, Change, names_what_if
from lineplan_excel.schema import FORMAT_VERSION, WHAT_IF
from lineplan_excel.schema.languages import LANGUAGES


class Job:
    """One reading of a workbook, and what can be done with it. Every fault comes with its cell."""

    def __init__(self, source: Book | Reading) -> None:
        self.reading = source if isinstance(source, Reading) else Reading(source)
        self.book = self.reading.sheets.book
        self.language: Language = LANGUAGES[self.reading.language]

    def problems(self) -> list[Fault]:
        faults = self.reading.log.faults()
        if self.reading.sheets.is_lineplan:
            return faults
        return [Fault("error", not_a_lineplan_workbook()), *(f for f in faults if f.severity == "warning")]

    def all_problems(self) -> list[Fault]:
        """With those of What if, which hold up only Compare."""
        return sorted(self.problems() + read_scenarios(self.reading)[1], key=lambda fault: fault.severity)

    def account(self) -> list[SheetRead]:
        """What was read from each sheet."""
        return account_of(self.reading.sheets)

    def solve(
        self,
        time_limit: float | None = None,
        solver: str | None = None,
        progress: Callable[[Progress], None] | None = None,
        stop: Callable[[], bool] | None = None,
        start: Sequence[PlannedRun] = (),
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
                start=start,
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

    @property
    def report(self) -> Report:
        return Report(self.book, self.language, self.account())

    def pages(self, plan: Plan) -> list[Page]:
        return self.report.of_plan(plan)

    def upgraded(self) -> tuple["Job", Edit]:
        """The job in the newest format, and the change that makes the workbook so."""
        reading, place = in_newest_format(self.reading)
        raised = [Extension(place[0], texts={place[1:]: FORMAT_VERSION})] if place else []
        return Job(reading), Edit(extensions=raised)

    def refresh(self) -> list[Extension]:
        """The rows and columns that the tables lack."""
        if not self.reading.setups:
            raise InvalidProblem(self.problems())
        return extensions(self.reading)

    def keep(self) -> "Done":
        """Works out what Keep this plan changes. The inputs may have errors, as long as their tables are found."""
        if self.reading.processing is None:
            raise InvalidProblem(self.problems())
        runs, unfixed = solved_runs(self.reading)
        job, upgrade = self.upgraded()
        sheets = job.reading.sheets
        edit = with_runs(sheets, runs, self.language)
        *backup, sheet = [each.sheet for each in edit.extensions] or [edit.pages[0].name]
        lines = [Text("{sheet} now holds the plan. Runs: {count}.", sheet=sheet, count=len(runs))]
        lines += [Text("The rows that were there are on {sheet}.", sheet=name) for name in backup]
        if unfixed:
            text = Text(
                "Fixed rows that this plan does not follow, and that are no longer fixed: {count}. They were changed "
                "after the solve. To plan around them, enter them again and solve.",
                count=unfixed,
            )
            lines.append(text)
        return Done(upgrade + edit, sheet, lines + raised_lines(upgrade))

    def add_what_if(self) -> "Done":
        """An empty What if sheet, unless there is one."""
        if self.reading.processing is None:
            raise InvalidProblem(self.problems())
        job, upgrade = self.upgraded()
        sheets = job.reading.sheets
        name = sheets.titles.get(WHAT_IF.key)
        pages = [] if name else [as_added(Template(Problem([], []), sheets.language).what_if(), sheets.book)]
        name = name or pages[0].name
        text = Text(
            "List the changes to try on the sheet {sheet}, then compare. {example}", sheet=name, example=EXAMPLE
        )
        return Done(upgrade + Edit(pages), name, [text, *raised_lines(upgrade)])

    def _invalid(self) -> Plan:
        return Plan("invalid", problems=self.problems())

    def _placed(self, plan: Plan) -> Plan:
        log = self.reading.log
        log.extend(plan.problems)
        return replace(plan, problems=log.faults())


class Done(NamedTuple):
    """A change to the workbook, the sheet that shows it, and what to tell the planner."""

    edit: Edit
    sheet: str
    lines: list[Text]


def raised_lines(upgrade: Edit) -> list[Text]:
    return [Text("Format version is now {version}.", version=FORMAT_VERSION)] * len(upgrade.extensions)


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


def as_json(plan: Plan, language: Language) -> dict[str, Any]:
    problems = [fault.to_dict() | {"message": fault.text.render(language)} for fault in plan.problems]
    return plan.to_dict() | {"problems": problems}
