"""A baseline that could not find the optimum would flatter Lineplan."""

import pytest

from benchmarks import baselines, lot_sizing, sequencing
from lineplan import solve


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("baseline", [baselines.as_printed, baselines.plain_loop])
def test_the_tour_baselines_find_the_optimum(baseline):
    instance = sequencing.families(6, 1)
    assert baseline(instance.cost, 100) == solve(instance.problem()).total_cost


def test_the_plain_programme_finds_the_optimum():
    problem = lot_sizing.weekly(5, 3, 1)
    assert baselines.plain_lot_sizing(problem, 100) == pytest.approx(solve(problem).total_cost, rel=1e-4)
