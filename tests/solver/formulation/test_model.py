"""What a user of the PuLP model sees: variables, names, statuses and refusals."""

import random
import re
import subprocess
import sys

import pulp
import pytest

from lineplan import InvalidProblem, Machine, Order, Problem, Product, formulate


def paints(names=("White", "Blue", "Black"), **machine):
    washes = {"*": {"*": 30}, names[0]: {names[1]: 10}, names[1]: {names[2]: 5}}
    mixer = Machine("Mixer", processing_time=1, processing_cost=2, setup_cost=washes, **machine)
    return Problem([Product(name, demand=9.5) for name in names], [mixer])


def solved(model, solver=None):
    model.solve(solver)
    return model.plan()


def test_importing_lineplan_leaves_pulp_alone():
    code = "import sys, lineplan; print('pulp' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


def test_the_optimum_is_the_total_cost():
    model = formulate(paints())
    plan = solved(model)
    assert isinstance(model, pulp.LpProblem)
    assert plan.engine == "CBC"
    assert (plan.status, plan.total_cost, plan.bound, pulp.value(model.objective)) == ("optimal", 75, 75, 75)


@pytest.mark.parametrize("by_bound", [False, True])
def test_a_narrowed_model_gives_a_plan_but_no_proof(by_bound):
    model = formulate(paints())
    if by_bound:
        model.vars.position["Black", "1"].upBound = 1
    else:
        model += model.vars.position["Black", "1"] == 1
    plan = solved(model)
    assert (plan.status, plan.sequence, plan.bound) == ("feasible", ["Black", "White", "Blue"], None)
    assert "with your changes" in plan.problems[0].message


def test_only_the_unchanged_model_is_called_infeasible():
    assert solved(formulate(paints(capacity=29))).status == "infeasible"
    model = formulate(paints())
    model += model.vars.runs["Blue", "1"] == 0
    plan = solved(model)
    assert (plan.status, plan.total_cost) == ("unknown", None)
    assert "with your changes" in plan.problems[0].message


def test_a_solution_from_before_a_change_is_no_plan():
    model = formulate(paints())
    assert model.plan().status == "unknown"
    model.solve()
    model += model.vars.position["Black", "1"] == 1
    assert (model.plan().status, model.plan().total_cost) == ("unknown", None)


def test_a_solution_that_breaks_a_rule_is_no_plan():
    model = formulate(paints(capacity=29))
    model.get_constraint_by_name("capacity(Mixer,1)").changeRHS(100)
    plan = solved(model)
    assert (plan.status, plan.total_cost) == ("unknown", None)
    assert plan.problems[1].message == "Mixer needs 30 minutes and has 29."


class OutOfTime(pulp.HiGHS):
    """Answers as PuLP does when time runs out after a solution was found."""

    def actualSolve(self, lp):
        super().actualSolve(lp)
        lp.assignStatus(pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible)
        return lp.status


@pytest.mark.parametrize(
    ("solver", "status"),
    [
        (pulp.HiGHS(msg=False, gapRel=0), "optimal"),
        (pulp.HiGHS(msg=False), "feasible"),
        (OutOfTime(msg=False, gapRel=0), "feasible"),
        (pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path, msg=False, gapRel=0), "feasible"),
        (pulp.HiGHS(msg=False, gapRel=0, mip=False), "unknown"),
    ],
)
def test_optimal_takes_a_finished_exact_proof(solver, status):
    assert solved(formulate(paints()), solver).status == status


def test_names_are_legal_and_stay_apart():
    names = ("Açaí 1", "Acai-1", "acai_1", "白", "黒", "x" * 200, "x" * 201, "none", "a,b")
    model = formulate(paints(names))
    used = [each.name for each in (*model.variables(), *model.constraints())]
    assert len({name.lower() for name in used}) == len(used)
    assert [name for name in used if not re.fullmatch(r"[a-z][\w(),.]{1,99}", name, re.ASCII)] == []
    assert model.vars.batches["Açaí 1", "1"].name == "batches(Acai_1,1)"


def test_what_is_too_large_is_refused():
    with pytest.raises(InvalidProblem, match="90,000 possible changeovers"):
        formulate(Problem([Product(f"P{n}", demand=1) for n in range(300)], [Machine("Mixer")]))
    rng = random.Random(1)
    orders = [Order(f"O{n}", "A", rng.uniform(1, 9), revenue=5) for n in range(30)]
    with pytest.raises(InvalidProblem, match="orders of A add up in too many ways"):
        formulate(Problem([Product("A")], [Machine("Mixer")], orders=orders))
