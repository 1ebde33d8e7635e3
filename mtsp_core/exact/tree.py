"""Branch and bound, lowest bound first."""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from .branching import Brancher
from .relaxation import Node, Relaxation


def explore(relaxation: Relaxation, routes_above: float) -> Iterator[float]:
    """Search until the proof is complete or time is up, yielding the lower bound as it rises.

    Routes become the columns if links leave a relative gap above ``routes_above`` at the root.
    """
    root = relaxation.root()
    for stage in range(2):
        if stage:
            if 1 - root.bound / relaxation.best.length <= routes_above:
                break
            relaxation.use_routes()
        master = relaxation.tighten(root, root=True)
        yield _valid(relaxation, root.bound)
        if master is None:
            return
        relaxation.forget_dead_links(root)

    brancher, numbers = Brancher(relaxation.network, relaxation.rng), itertools.count(1)
    waiting = [(root.bound, 0, root)]
    unsettled = math.inf  # the least bound of nodes given up, for lack of time or a failed LP
    while waiting and waiting[0][0] < relaxation.cutoff and relaxation.seconds_left > 0:
        node = heapq.heappop(waiting)[2]
        master = relaxation.tighten(node)
        sides = brancher.choose(master, relaxation.cutoff) if master else ()
        if not sides:
            unsettled = min(unsettled, node.bound)
        for row in sides:
            forbidden = (row.coefficients > 0) & (row.limit == 0)
            snapshot = node.snapshot._replace(rows=[*node.snapshot.rows, row])
            child = Node(node.bound, node.alive & ~forbidden, snapshot)
            heapq.heappush(waiting, (child.bound, next(numbers), child))
        yield _valid(relaxation, min(unsettled, waiting[0][0] if waiting else math.inf))


def _valid(relaxation: Relaxation, bound: float) -> float:
    """Nothing above the cutoff was searched, so no bound may claim more."""
    bound = min(bound, relaxation.cutoff)
    return max(0.0, float(np.ceil(bound - 0.005) if relaxation.whole_costs else bound))
