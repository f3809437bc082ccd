"""Other ways to solve the same problems. Those for a tour give its length if they prove it in time."""

import time
from itertools import product

import numpy as np
import pulp

from lineplan import Problem
from lineplan.data.numeric import Floats
from lineplan.evaluation.figures import Decisions, Run
from lineplan.evaluation.outcome import Outcome
from lineplan.plant.arrays import Plant


def _proved(model: pulp.LpProblem, deadline: float) -> bool:
    model.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=max(1, deadline - time.monotonic()), gapRel=0))
    return model.sol_status == pulp.LpSolutionOptimal and time.monotonic() < deadline


def as_printed(cost: Floats, seconds: float) -> float | None:
    """The dissertation's model for one machine: a setup variable for each pair and position, and Big = 1000.

    It has no final setup, so returning to node 0 must cost nothing.
    """
    deadline = time.monotonic() + seconds
    nodes, products = range(len(cost)), range(1, len(cost))
    model = pulp.LpProblem("printed", pulp.LpMinimize)
    keys = [(a, b, n) for a, b, n in product(nodes, products, products) if (a == 0) == (n == 1) and cost[a, b] < np.inf]
    setup = {key: model.add_variable("y_{}_{}_{}".format(*key), cat=pulp.LpBinary) for key in keys}
    lot = {(b, n): model.add_variable(f"x_{b}_{n}", 0, cat=pulp.LpInteger) for b, n in product(products, products)}
    model += pulp.lpSum(cost[a, b] * y for (a, b, _), y in setup.items() if a != b)  # (332)
    for b in products:
        model += pulp.lpSum(lot[b, n] for n in products) == 10  # (333)
    for b, n in lot:
        arriving = pulp.lpSum(setup.get((a, b, n), 0) for a in nodes)
        model += lot[b, n] <= 1000 * arriving  # (348)
        if n + 1 in products:
            model += arriving == pulp.lpSum(setup.get((b, c, n + 1), 0) for c in products)  # (349)
    for n in products:
        model += pulp.lpSum(y for key, y in setup.items() if key[2] == n) == 1  # (350)-(352)
    return pulp.value(model.objective) if _proved(model, deadline) else None


def plain_loop(cost: Floats, seconds: float) -> float | None:
    """CBC on the assignment problem, again and again with a cut for each subtour."""
    deadline = time.monotonic() + seconds
    nodes = range(len(cost))
    model = pulp.LpProblem("loop", pulp.LpMinimize)
    pairs = [(a, b) for a, b in product(nodes, nodes) if a != b and cost[a, b] < np.inf]
    arcs = {(a, b): model.add_variable(f"x_{a}_{b}", cat=pulp.LpBinary) for a, b in pairs}
    model += pulp.LpAffineExpression((x, cost[pair]) for pair, x in arcs.items())
    for node in nodes:
        model += pulp.lpSum(arcs.get((node, b), 0) for b in nodes) == 1
        model += pulp.lpSum(arcs.get((a, node), 0) for a in nodes) == 1
    while _proved(model, deadline):
        following = {a: b for (a, b), x in arcs.items() if x.value() > 0.5}
        length = sum(cost[pair] for pair in following.items())
        while following:
            cycle = [next(iter(following))]
            while (node := following.pop(cycle[-1])) != cycle[0]:
                cycle.append(node)
            if len(cycle) == len(cost):
                return float(length)
            model += pulp.lpSum(arcs.get(pair, 0) for pair in product(cycle, cycle)) <= len(cycle) - 1
    return None


def cp_sat(cost: Floats, seconds: float) -> float | None:
    """OR-Tools with a circuit constraint and two workers. Costs must be whole."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    pairs = [(a, b) for a, b in np.argwhere(np.isfinite(cost)).tolist() if a != b]
    arcs = [model.new_bool_var("") for _ in pairs]
    model.add_circuit([(a, b, x) for (a, b), x in zip(pairs, arcs, strict=True)])
    model.minimize(cp_model.LinearExpr.weighted_sum(arcs, [int(cost[pair]) for pair in pairs]))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    solver.parameters.max_time_in_seconds = seconds
    return solver.objective_value if solver.solve(model) == cp_model.OPTIMAL else None


def plain_lot_sizing(problem: Problem, seconds: float) -> float | None:
    """The textbook programme on HiGHS: stock balance, big-M, setup flow and Miller-Tucker-Zemlin rows.

    It knows the rules that `lot_sizing.weekly` uses. Its best plan is costed by Lineplan's evaluator.
    """
    plant, model = Plant(problem), pulp.LpProblem("plain", pulp.LpMinimize)
    products, periods, machines = (range(len(each)) for each in (plant.products, plant.periods, plant.machines))
    cost = plant.setup_cost.combined(machines, np.add)
    pairs = [(a, b) for a, b in product(products, products) if a != b]
    change = {(a, b, t): model.add_variable(f"x_{a}_{b}_{t}", cat=pulp.LpBinary) for a, b in pairs for t in periods}
    state = {(p, t): model.add_variable(f"s_{p}_{t}", 0, 1) for p in products for t in range(len(periods) + 1)}
    lot = {(p, t): model.add_variable(f"q_{p}_{t}", 0, cat=pulp.LpInteger) for p in products for t in periods}
    place = {(p, t): model.add_variable(f"u_{p}_{t}", 0, len(products)) for p, t in lot}
    objective = [cost[a, b] * x for (a, b, _), x in change.items()]
    for p, t in lot:
        made, least = pulp.lpSum(lot[p, s] for s in range(t + 1)), plant.least_made[p, t]
        model += made == least if plant.to_order[p] or t == periods[-1] else made >= least
        objective.append(plant.holding_cost[p] * plant.batch_output[p] * made)
        entering = pulp.lpSum(change[a, p, t] for a in products if a != p)
        model += lot[p, t] <= plant.least_batches[p] * (state[p, t] + entering)
        model += lot[p, t] >= entering
        model += entering <= 1
        model += state[p, t] + entering == state[p, t + 1] + pulp.lpSum(change[p, b, t] for b in products if b != p)
        model += state[p, 0] == int(p == plant.centres[0].initial)
    for (a, b, t), x in change.items():
        model += place[b, t] >= place[a, t] + 1 - (len(products) + 1) * (1 - x + state[b, t])
    for m, t in product(machines, periods):
        time_of = plant.setup_time.combined([m], np.add)
        work = pulp.lpSum(plant.batch_time[p, m] * lot[p, t] for p in products)
        model += work + pulp.lpSum(time_of[a, b] * change[a, b, t] for a, b in pairs) <= plant.capacity[m]
    model += pulp.lpSum(objective)
    model.solve(pulp.HiGHS(msg=False, timeLimit=seconds))
    if model.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return None

    runs, now = [], plant.centres[0].initial
    for t in periods:
        arcs = [pair for pair in pairs if change[*pair, t].value() > 0.5]
        walk, stack = [], [now]
        while stack:  # the opening product may be left twice
            if arc := next((arc for arc in arcs if arc[0] == stack[-1]), None):
                arcs.remove(arc)
                stack.append(arc[1])
            else:
                walk.append(stack.pop())
        order, now = walk[::-1][walk.count(now) - 1 :], walk[0]
        runs += [Run(t, p, round(lot[p, t].value())) for p in order if lot[p, t].value() > 0.5]
    outcome = Outcome(plant, Decisions(runs))
    assert not outcome.broken, outcome.broken
    return outcome.total_cost
