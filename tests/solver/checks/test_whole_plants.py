"""Each check on work centres, rates, backlog, storage and making ahead names its fault and its place."""

import math
from dataclasses import replace

import pytest

from lineplan import FORBIDDEN, InvalidProblem, Machine, Period, PlannedRun, Problem, Product, WorkCentre
from lineplan.checks.preparing import prepare

A, B = Product("A", demand=4), Product("B", demand=2)
OLD, NEW = Machine("Old", work_centre="East"), Machine("New", work_centre="West")
PLANT = Problem([A, B], [OLD, NEW])


def faults(problem):
    try:
        return prepare(problem)[1]
    except InvalidProblem as refusal:
        return refusal.problems


def plant(**fields):
    return replace(PLANT, **fields)


def with_a(**fields):
    return plant(products=[replace(A, **fields), B])


def with_new(**fields):
    return plant(machines=[OLD, replace(NEW, **fields)])


def only_new(**fields):
    return plant(machines=[replace(NEW, **fields)])


def with_west(**fields):
    return plant(work_centres=[WorkCentre("West", **fields)])


def parallel(split, west_stage="Fill"):
    stages = {"East": "Fill", "West": west_stage}
    machines = [Machine(f"{at} {n}", work_centre=at, stage=stages[at], line=n) for at in stages for n in "12"]
    return plant(machines=machines, split=split)


WEST, RATE = ("work_centres", "West"), ("processing_rate", "New")
BAD = [
    (with_new(work_centre=None), ("machines", "New", "work_centre"), "New has no work centre"),
    (with_new(work_centre=" "), ("machines", "New", "work_centre"), "cannot be a name"),
    (with_new(work_centre="*"), ("machines", "New", "work_centre"), "cannot be a name"),
    (with_new(work_centre=2), ("machines", "New", "work_centre"), "cannot be a name"),
    (plant(work_centres=[WorkCentre("West")] * 2), WEST, "listed more than once"),
    (plant(work_centres=[WorkCentre("North")]), ("work_centres", "North"), "No machine belongs to North"),
    (with_west(initial_setup="C"), (*WEST, "initial_setup"), "not a known product"),
    (with_west(final_setup="C"), (*WEST, "final_setup"), "not a known product"),
    (with_west(minimum_run_time=-1), (*WEST, "minimum_run_time"), "negative"),
    (with_west(minimum_run_time="long"), (*WEST, "minimum_run_time"), "not a number"),
    (with_west(working_time={"May": 5}), (*WEST, "May"), "not a known period"),
    (with_west(working_time={"1": -5}), (*WEST, "1"), "negative"),
    (with_west(working_time=480), WEST, "as a mapping"),
    (plant(initial_setup="A"), ("settings", "initial_setup"), "a setup of its own"),
    (plant(final_setup="A"), ("settings", "final_setup"), "a setup of its own"),
    (
        replace(with_west(initial_setup="B"), machines=[NEW], initial_setup="A"),
        ("settings", "initial_setup"),
        "its own",
    ),
    (plant(current_sequence=["A"]), ("current_sequence", "0"), "each run needs its own"),
    (plant(current_sequence=[PlannedRun("A", work_centre="Wets")]), ("current_sequence", "0"), "Did you mean “West”"),
    (with_new(processing_time=1, processing_rate=60), RATE, "both processing times and rates"),
    (with_new(processing_rate=-1), RATE, "negative"),
    (with_new(processing_rate={"A": "fast"}), (*RATE, "A"), "not a number"),
    (with_new(processing_rate={"A": math.nan}), (*RATE, "A"), "not a number"),
    (with_new(processing_rate={"C": 1}), (*RATE, "C"), "not a known product"),
    (with_new(processing_cost={"A": FORBIDDEN, "B": 1}), ("processing_cost", "New", "A"), "too large"),
    (with_new(processing_time={"A": 1}), ("processing_time", "New", "B"), "no figure for B on New"),
    (with_new(processing_rate=60, processing_cost={"A": 1}), ("processing_cost", "New", "B"), "no figure for B"),
    (with_new(setup_cost={"A": {"B": 1}}), ("setup_cost", "New", "B", "A"), "is blank"),
    (only_new(processing_rate={"A": 60}), ("products", "B"), "nowhere to run"),
    (only_new(processing_rate={"A": 60, "B": 0}), ("products", "B"), "nowhere to run"),
    (only_new(processing_rate={"A": 60, "B": FORBIDDEN}), ("products", "B"), "nowhere to run"),
    (only_new(processing_time={"A": 1, "B": FORBIDDEN}), ("products", "B"), "nowhere to run"),
    (only_new(processing_time={"A": 1, "B": "skip"}), ("products", "B"), "nowhere to run"),
    (
        replace(with_west(minimum_run_time=1e10), machines=[replace(NEW, processing_time={"A": 1, "B": 0})]),
        ("products", "A", "batch_size"),
        "over a billion batches",
    ),
    (with_a(initial_stock=-1), ("products", "A", "initial_stock"), "negative"),
    (with_a(initial_stock=-1e13, backlog_cost=1), ("products", "A", "initial_stock"), "too large"),
    (with_a(backlog_cost=-1), ("products", "A", "backlog_cost"), "negative"),
    (with_a(make_ahead=-1), ("products", "A", "make_ahead"), "negative"),
    (with_a(make_ahead=1.5), ("products", "A", "make_ahead"), "not a whole number of periods"),
    (plant(periods=[Period("1", storage_limit=-1)]), ("periods", "1", "storage_limit"), "negative"),
    (parallel({("A", "Fill", "1"): 0.5}), ("split", "A", "Fill", "1"), "Several work centres have a stage Fill"),
    (parallel({("A", "Fill", "1", "West"): 1.5}), ("split", "A", "Fill", "1", "West"), "total 150%"),
    (parallel({("A", "Fill", "3", "West"): 1}), ("split", "A", "Fill", "3", "West"), "not a line of this stage"),
    (parallel({("A", "Fill", "1", "West"): 1}, "Pack"), ("split", "A", "Fill", "1", "West"), "not a stage"),
    (parallel({("A", "Fill", "1", "Wets"): 1}), ("split", "A", "Fill", "1", "Wets"), "Did you mean “West”"),
    (
        parallel({("A", "Pack", "1", "West"): 1.5, ("A", "Pack", "1"): 0.5}, "Pack"),
        ("split", "A", "Pack", "1", "West"),
        "total 150%",
    ),
]


@pytest.mark.parametrize(("problem", "where", "words"), BAD, ids=["-".join(where) for _, where, _ in BAD])
def test_a_fault_is_named_once_with_its_place(problem, where, words):
    (fault,) = faults(problem)
    assert (fault.severity, fault.where) == ("error", where)
    assert words in fault.message


GOOD = {
    "owed at first": with_a(initial_stock=-1, backlog_cost=0),
    "a whole number as a float": with_a(make_ahead=2.0),
    "no storage at all": plant(periods=[Period("1", storage_limit=0)]),
    "no cost or setup where it cannot run": with_new(
        processing_rate={"A": 60}, processing_cost={"A": 1}, setup_cost={"A": {"B": 1}}
    ),
    "no need and nowhere to run": replace(only_new(processing_rate={"A": 60}), products=[A, Product("B")]),
    "skips all of an unnamed line": only_new(work_centre=None, processing_time={"A": 1, "B": "skip"}),
    "the setting for one work centre": plant(machines=[NEW], initial_setup="A", current_sequence=["A", "B"]),
    "a stage that only one has": parallel({("A", "Pack", "1"): 0.5}, "Pack"),
    "shares at each work centre": parallel({("A", "Fill", "1", "East"): 0.7, ("A", "Fill", "2", "West"): 0.7}),
}


@pytest.mark.parametrize("name", GOOD)
def test_what_the_rules_allow_passes(name):
    assert faults(GOOD[name]) == []


def test_a_setup_from_an_initial_product_that_cannot_run_there_is_still_needed():
    problem = with_new(processing_rate={"A": 60}, setup_cost={"A": {"B": 1}})
    (fault,) = faults(replace(problem, work_centres=[WorkCentre("West", initial_setup="B")]))
    assert fault.where == ("setup_cost", "New", "B", "A")


def test_a_product_made_elsewhere_may_leave_only_the_final_changeover():
    problem = with_new(setup_cost={"A": {"B": 1}, "C": {"A": 1, "B": 1}, "B": {"A": 1}}, processing_rate={"A": 60})
    ends = WorkCentre("West", initial_setup="B", final_setup="C")
    problem = replace(problem, products=[A, B, Product("C")], work_centres=[ends])
    assert [fault.where[2:] for fault in faults(problem)] == [("A", "C"), ("B", "C")]
