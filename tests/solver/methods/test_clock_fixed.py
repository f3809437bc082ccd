"""Fixed runs on the clock (rule 27), against enumeration."""

from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from lineplan import evaluate, solve
from lineplan.checks.preparing import prepare
from lineplan.evaluation.clock import ClockOutcome
from lineplan.evaluation.fixed_jobs import fixed_faults
from lineplan.methods.clock.bounds import Bounds
from lineplan.methods.clock.clock_data import ClockData
from lineplan.methods.clock.least import Least
from lineplan.methods.clock.obstacles import obstacles
from lineplan.methods.clock.proof.sweep import Sweep
from tests.support.clock import tiny_with_fixed_runs
from tests.support.clock_oracle import ClockOracle

SEEDS = range(150)


@cache
def best_of(seed):
    return ClockOracle(tiny_with_fixed_runs(seed)).best()


@cache
def solved(seed):
    return solve(tiny_with_fixed_runs(seed), time_limit=5)


def score(outcome):
    return outcome.goal_value, outcome.total_cost, outcome.total_setup_time


@pytest.mark.parametrize("seed", SEEDS)
def test_solve_agrees_with_enumeration_and_its_plan_can_be_kept(seed):
    problem, plan, best = tiny_with_fixed_runs(seed), solved(seed), best_of(seed)
    if best is None:
        assert (plan.status, plan.problems[0].severity) == ("infeasible", "error")
        assert "longer time limit" not in plan.problems[0].message
        return
    assert (plan.status, score(plan.outcome)) == ("optimal", pytest.approx(best, abs=1e-6))
    runs = plan.planned_runs()
    for centre in problem.work_centres:
        fixed = [row for row in problem.current_sequence if row.fixed and row.work_centre == centre.name]
        own = [run for run in runs if run.work_centre == centre.name]
        assert [run for run in own if run.fixed] == own[: len(fixed)]
        assert [
            run if row.batches is not None else replace(run, batches=None) for run, row in zip(own, fixed, strict=False)
        ] == fixed
    kept = evaluate(problem, runs)
    assert (kept.status, kept.planned_runs()) == ("feasible", runs)
    assert score(kept.outcome) == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_obstacles_and_the_sweep_s_cuts_hold(seed):
    problem, best = tiny_with_fixed_runs(seed), best_of(seed)
    if best is None:
        return
    plant = prepare(problem)[0]
    data = ClockData(plant)
    assert [*fixed_faults(plant), *obstacles(plant, data, Least(data))] == []
    bounds, (goal, cost, setup_time) = (
        Bounds(data, Least(data)),
        np.min([*ClockOracle(problem).scores()], axis=0) + 1e-6,
    )
    assert bounds.goal() <= goal
    assert max(bounds.cost(), plant.fixed_cost) <= cost
    assert bounds.setup_time() <= setup_time
    rival = (best.goal * plant.has_another_goal, best.cost, best.setup_time)
    schedule, is_proved = Sweep(data, lambda: 1, lambda: rival).run()
    assert is_proved and score(ClockOutcome(plant, schedule)) == pytest.approx(best, abs=1e-6)


def features(problem, outcome):
    jobs, fixed, data = outcome.jobs, outcome.is_fixed[: outcome.run_count], ClockData(outcome.plant)
    lots = [lot for lot in outcome.job_lots if lot.row.fixed]
    follows = np.append(False, fixed[:-1] & (np.diff(outcome.centre[: outcome.run_count]) == 0)) & ~fixed
    continues = follows & (outcome.previous == outcome.product)[: outcome.run_count]
    return {
        problem.goal: True,
        "given batches": any(lot.row.batches is not None for lot in lots),
        "open batches": any(lot.row.batches is None for lot in lots),
        "surplus": any(lot.surplus for lot in lots),
        "needless run": (jobs.quantity == 0).any(),
        "for stock": any(jobs.quantity[lot.job] and jobs.order[lot.job] < 0 for lot in lots),
        "leftover used": (outcome.batches[: outcome.run_count][continues] == 0).any(),
        "optional and fixed": any(outcome.plant.orders.optional[o] for o in jobs.serves[outcome.job[fixed]] if o >= 0),
        "rejection": len(outcome.job) < len(jobs),
        "shifts": problem.shifts and follows.any(),
        "release": jobs.release[outcome.job[fixed]].any(),
        "latest": np.isfinite(data.jobs.latest).any(),
        "skip": any(
            table.initial not in (-1, opening.product) and opening.product >= 0
            for tables, opening in zip(data.tables, data.openings, strict=True)
            for table in tables
        ),
        "capacity": any(each.used for own in data.capacities for each in own),
        "material": len(data.supply),
        "several work centres": len(set(outcome.centre[outcome.is_fixed])) > 1,
    }


def test_the_cases_cover_the_rules():
    found = [features(tiny_with_fixed_runs(seed), solved(seed).outcome) for seed in SEEDS if best_of(seed)]
    counts = Counter(name for each in found for name, is_there in each.items() if is_there)
    assert {name for each in found for name in each if counts[name] < 2} == set()
    assert 50 < len(found) < len(SEEDS) - 20
