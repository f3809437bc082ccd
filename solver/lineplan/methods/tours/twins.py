"""Merges nodes that no cost or limit tells apart, such as the products of one family.

Otherwise a search would prove the same thing again for every order of them.
"""

import numpy as np

from lineplan.data.numeric import Floats, Ints
from lineplan.methods.tours.graph import Graph, Limit, Tour


class Twins:
    """A graph of groups. A tour enters and leaves each group `count` times, and may go from one to itself."""

    def __init__(self, graph: Graph) -> None:
        matrices = [graph.cost, *(limit.weight for limit in graph.limits)]
        self.members = _groups(matrices)
        self.count: Ints = np.array([len(group) for group in self.members])
        self.group = np.zeros(len(graph.cost), dtype=np.intp)
        for index, group in enumerate(self.members):
            self.group[group] = index
        pairs = np.ix_([group[0] for group in self.members], [group[-1] for group in self.members])
        self.graph = Graph(graph.cost[pairs], [Limit(limit.weight[pairs], limit.room) for limit in graph.limits])

    def uses(self, tour: Tour) -> Floats:
        """How often the tour goes from each group to each."""
        uses, groups = np.zeros(self.graph.cost.shape), self.group[tour]
        np.add.at(uses, (groups, np.roll(groups, -1)), 1)
        return uses

    def most(self, tail: Ints, head: Ints) -> Floats:
        """How often a tour can use these arcs."""
        return (np.minimum(self.count[tail], self.count[head]) - (tail == head)).astype(float)


def _groups(matrices: list[Floats]) -> list[list[int]]:
    """Twins have the same values in their rows and columns, so sorting those finds the candidates."""
    cost = matrices[0]
    rows, columns = np.sort(cost, axis=1), np.sort(cost.T, axis=1)
    groups = [[0]]  # node 0 stays alone, so that there are always two groups
    candidates: dict[int, list[list[int]]] = {}
    for node in range(1, len(cost)):
        alike = candidates.setdefault(hash((rows[node].tobytes(), columns[node].tobytes())), [])
        group = next((g for g in alike[-8:] if all(_swappable(m, g[0], node) for m in matrices)), None)
        if group is None:
            alike.append(group := [])
            groups.append(group)
        group.append(node)
    return groups


def _swappable(matrix: Floats, a: int, b: int) -> bool:
    same = (matrix[a] == matrix[b]) & (matrix[:, a] == matrix[:, b])
    same[[a, b]] = matrix[a, b] == matrix[b, a]
    return bool(same.all())
