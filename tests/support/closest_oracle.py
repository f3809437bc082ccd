"""The closest plan by enumeration, in periods and on the clock. No code is shared with the library."""

import itertools
import math
from dataclasses import replace

from tests.support.clock_oracle import ClockOracle, Job
from tests.support.fixed_works import FixedOracle


def rounded(values):
    return tuple(round(value, 6) for value in values)


class ClosestOracle(FixedOracle):
    """A score is what is unserved, what is under target, the cost and the setup time."""

    def __init__(self, problem):
        self.real = {product.name: product for product in problem.products}
        self.required = {order.name for order in problem.orders if order.revenue is None}
        products = [replace(each, backlog_cost=each.backlog_cost or 0) for each in problem.products]
        orders = [replace(each, revenue=each.revenue or 0) for each in problem.orders]
        super().__init__(replace(problem, products=products, orders=orders))

    def short(self, product, lots, shipments, policy):
        """A unit counts for each period at whose end it is missing."""
        real, stocks = self.real[product.name], self.stocks(product, lots, shipments, policy)
        lost = [order for order, period in shipments.items() if period is None and order.name in self.required]
        unserved = sum(order.quantity * len(self.names[self.names.index(order.due) :]) for order in lost)
        if real.backlog_cost is not None:
            return unserved, 0
        target = 0 if policy == "MTO" or real.below_target_cost is not None else self.target(product)
        return unserved + sum(max(0, -each) for each in stocks), sum(max(0, target - max(0, each)) for each in stocks)

    def all_courses(self, product, slots):
        orders, found = self.orders_of(product), []
        for lots in self.lots_of(product, slots):
            least = {}
            for periods in itertools.product(*map(self.windows, orders)):
                for policy in ("MTS", "MTO") if product.policy == "auto" else (product.policy,):
                    choice = product, lots, dict(zip(orders, periods, strict=True)), policy
                    if course := self.course(*choice):
                        score = *self.short(*choice), course[0]
                        least[course[1]] = min(score, least.get(course[1], score), key=rounded)
            found += [(score, stocks, lots) for stocks, score in least.items()]
        return found

    def best(self):
        best = None
        options = [sorted(self.all_courses(each, self.slots), key=lambda c: c[0]) for each in self.products.values()]
        for courses in itertools.product(*options):
            *short, cost = rounded(map(sum, zip(*(course[0] for course in courses), strict=True)))
            if (best and (*short, cost) > best[:3]) or not self.shares_fairly(courses):
                continue
            lots = {name: course[2] for name, course in zip(self.products, courses, strict=True)}
            runs = {slot: [(name, lots[name][slot]) for name in lots if slot in lots[name]] for slot in self.slots}
            scores = [self.sequence_score(centre, runs, None) for centre in self.lines]
            if all(scores):
                score = rounded((*short, cost + sum(s[0] for s in scores), sum(s[1] for s in scores)))
                best = min(score, best or score)
        return best


def _stock_levels(problem, item):
    """The product with less to make for stock, in whole batches, and what is then unserved and under target."""
    yield item, 0, 0
    if any(row.fixed and (row.product, row.order) == (item.name, None) for row in problem.current_sequence):
        return
    outputs = []
    for centre in problem.work_centres:
        used = [m for m in problem.machines if m.work_centre == centre.name and m.processing_time[item.name] != "skip"]
        if used and all(m.processing_time[item.name] != math.inf for m in used):
            outputs.append(item.batch_size * math.prod(1 - machine.loss for machine in used))
    have = item.initial_stock
    while have < item.demand + item.target_stock - 1e-9:
        unserved = max(0, item.demand - have)
        yield replace(item, demand=have, target_stock=0), unserved, item.demand + item.target_stock - have - unserved
        have += max(outputs)


def closest_on_the_clock(problem):
    """The least that must be taken out of the order book, the demand and the targets for there to be a plan.

    It gives what is unserved and what is under target, and then the best `Score` of what is left. Or None.
    """
    oracle = ClockOracle(problem)
    required = [
        each for each in problem.orders if oracle.revenue(each) == math.inf and each.name not in oracle.promised
    ]
    cuts = []
    for count in range(len(required) + 1):
        for lost in itertools.combinations(required, count):
            for levels in itertools.product(*(_stock_levels(problem, item) for item in problem.products)):
                products, unserved, under = zip(*levels, strict=True)
                short = rounded((sum(unserved) + sum(order.quantity for order in lost), sum(under)))
                orders = [order for order in problem.orders if order not in lost]
                cuts.append((short, replace(problem, products=products, orders=orders)))
    for short, level in itertools.groupby(sorted(cuts, key=lambda cut: cut[0]), key=lambda cut: cut[0]):
        if scores := [rounded(best) for _, cut in level if (best := ClockOracle(cut).best())]:
            return *short, *min(scores)
    return None


def replayed(problem, runs):
    """Each work centre's `Lane` for these runs, or None for one that breaks a limit."""
    oracle, orders = ClockOracle(replace(problem, current_sequence=())), {each.name: each for each in problem.orders}
    lanes = []
    for order in oracle.covered:
        if any(run.fixed and run.order == order.name for run in runs):
            del orders[order.name]  # it is finished at the start, and its run serves nothing
    for centre in problem.work_centres:
        own = [run for run in runs if run.work_centre == centre.name]
        jobs = [Job(oracle.products[run.product], 0, orders.get(run.order), run.batches) for run in own]
        lanes.append(oracle.lane(centre, jobs, oracle.open_minutes(centre)))
    return lanes
