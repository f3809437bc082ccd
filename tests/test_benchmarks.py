"""A baseline that could not find the optimum would flatter Lineplan."""

import pytest

from benchmarks import baselines, lot_sizing, sequencing
from benchmarks.measure import measured
from lineplan import solve


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("baseline", [baselines.as_printed, baselines.plain_loop])
def test_the_tour_baselines_find_the_optimum(baseline):
    instance = sequencing.families(6, 1)
    assert baseline(instance.cost, 100) == solve(instance.problem()).total_cost


def test_the_pulp_model_finds_the_optimum():
    problem = lot_sizing.weekly(5, 3, 1)
    found = measured(baselines.pulp_model, problem, 100).value  # HiGHS sets its threads once for a process
    assert found == pytest.approx([solve(problem).total_cost] * 2)
