"""Finds families in the costs themselves, and the best way through each."""

import numpy as np

from lineplan.data.numeric import Floats, Ints


def clusters(cost: Floats) -> Ints:
    """Each node's cluster, by single linkage up to the widest gap. All are alone if no gap stands out."""
    distance, size = cost + cost.T, len(cost)
    distance[0] = distance[:, 0] = np.inf  # with no initial or final setup, node 0 is next to every other
    closest, parent = distance[0].copy(), np.zeros(size, dtype=np.intp)
    waiting = np.arange(size) > 0
    links = []
    for _ in range(size - 1):
        candidates = np.flatnonzero(waiting)
        node = candidates[closest[candidates].argmin()]
        links.append((closest[node], node, parent[node]))
        waiting[node] = False
        parent[distance[node] < closest] = node
        closest = np.minimum(closest, distance[node])
    lengths = np.sort([length for length, _, _ in links if length < np.inf])[size // 2 : -1]
    cluster = np.arange(size)
    if len(lengths) > 1 and lengths[-1] > 0:
        gaps = np.diff(np.log(lengths + 0.1 * lengths.mean()))
        for length, node, joined in links if gaps.max() > 0.15 else ():
            if length <= lengths[gaps.argmax()]:
                cluster[node] = cluster[joined]
    return cluster


def best_paths(cost: Floats) -> Ints:
    """For each first and last node that allow one, the cheapest path through all nodes (Held and Karp)."""
    size = len(cost)
    nodes, sets = np.arange(size), np.arange(1 << size)
    length = np.full((len(sets), size, size), np.inf)  # by set of nodes, first node and last node
    length[1 << nodes, nodes, nodes] = 0
    sizes = np.bitwise_count(sets)
    for count in range(2, size + 1):
        layer = sets[sizes == count]
        for last in range(size):
            ending = layer[layer & (1 << last) > 0]
            length[ending, :, last] = (length[ending ^ (1 << last)] + cost[:, last]).min(axis=2)
    first, node = np.nonzero(np.isfinite(length[-1]))
    backwards, left = [node], np.full(len(first), sets[-1])
    for _ in range(size - 1):
        left = left ^ (1 << node)
        backwards.append(node := (length[left, first] + cost[:, node].T).argmin(axis=1))
    return np.array(backwards[::-1]).T
