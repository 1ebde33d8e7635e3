"""Local search: ruin and recreate, with 2-opt moves, under simulated annealing."""

import math
import time
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..checks import refuse_above, seconds, whole_number
from ..greedy import nearest_node
from ..instance import Instance
from ..limits import attainable_limits, route_limits
from ..solution import Solution, starting_solution
from .annealing import Annealer

MAX_NODES = 200_000
DEFAULT_ITERATIONS_PER_NODE = 1000
RUN_ITERATIONS_PER_NODE = 300  # past this, a fresh start gains more than slower cooling
ITERATIONS_PER_SECOND = 200_000  # a rough rate, only for dividing a time limit into runs
POLISH_SHARE = 0.25
HOT, WARM, COLD = 3.0, 0.5, 0.03  # temperatures, in typical legs


def local_search(
    instance: Instance,
    m: int,
    *,
    min_stops: int | None = None,
    max_stops: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    start: Solution | Iterable[Iterable[int]] | None = None,
    on_improvement: Callable[[int, Solution], None] | None = None,
) -> Solution:
    """Shorten m routes of ``min_stops`` to ``max_stops`` stops. Never worse than its start.

    Parameters
    ----------
    iterations
        The budget, by default 1,000 a node. The same seed and budget give the same routes.
    time_limit
        Seconds, not counting the one-off compilation. Alone it is the budget; beside
        ``iterations`` it only cuts the search short.
    start
        A solution or its routes; by default those of `nearest_node`.
    on_improvement
        Called with the iterations done and the new best solution, as the search goes.

    Raises
    ------
    ValueError
        If the limits cannot be met, the start breaks them, or there are over 200,000 nodes.
    """
    refuse_above(MAX_NODES, instance.n, "local_search", "nearest_node or closest_vehicle")
    K, L = route_limits(instance.n, m, min_stops=min_stops, max_stops=max_stops)
    m, rng = int(m), np.random.default_rng(whole_number("seed", seed, 0))
    limit = seconds(time_limit)
    if iterations is not None:
        iterations = whole_number("iterations", iterations, 0)
    elif limit == math.inf:
        iterations = DEFAULT_ITERATIONS_PER_NODE * instance.n
    _compile()
    budget = _Budget(iterations, limit, stage=100 + instance.n // 200)
    first = starting_solution(
        instance, nearest_node(instance, m) if start is None else start, m, K, L
    )
    annealer = Annealer(instance, m, *attainable_limits(instance.n, m, K, L), rng, first.routes)

    def best() -> Solution:
        routes = annealer.routes()
        return Solution(instance, routes, m=m, min_stops=K, max_stops=L, method="local search")

    if first.length > 0:
        for _ in _search(annealer, budget):
            if on_improvement:
                on_improvement(budget.done, best())
    return best()


class _Budget:
    """Hands out stages of iterations, by count or by the clock."""

    def __init__(self, iterations: int | None, time_limit: float, stage: int) -> None:
        self.iterations, self.time_limit, self.stage = iterations, time_limit, stage
        self.began, self.done = time.perf_counter(), 0
        self.expected = time_limit * ITERATIONS_PER_SECOND if iterations is None else iterations

    def spent(self) -> float:
        clock = (time.perf_counter() - self.began) / self.time_limit
        if self.iterations is None or clock >= 1:
            return clock
        return self.done / self.iterations if self.iterations else 1.0

    def cooling(self, until: float, hot: float, cold: float) -> Iterator[tuple[int, float]]:
        """Stages that cool from ``hot`` to ``cold`` as the share spent rises to ``until``."""
        begin = self.spent()
        while (now := self.spent()) < until:
            stage = (
                self.stage
                if self.iterations is None
                else min(self.stage, self.iterations - self.done)
            )
            self.done += stage
            yield stage, hot * (cold / hot) ** ((now - begin) / (until - begin))


def _search(annealer: Annealer, budget: _Budget) -> Iterator[None]:
    """Several coolings from hot, then a gentle one of the best. Yields at each improvement."""
    runs = budget.expected * (1 - POLISH_SHARE) / (RUN_ITERATIONS_PER_NODE * annealer.instance.n)
    leg = annealer.typical_leg()
    if runs < 2:
        # A short budget cannot undo much melting.
        hot = max(HOT * min(1.0, runs), 2 * COLD)
        # A very short one leaves the price no time to rise until the routes are balanced.
        hurried = budget.expected < max(60 * budget.stage, 5 * annealer.instance.n)
        yield from annealer.cool(budget.cooling(1, hot * leg, COLD * leg), strict=hurried)
        return
    for run in range(1, int(runs) + 1):
        if budget.spent() >= 1:
            return
        until = (1 - POLISH_SHARE) * run / int(runs)
        yield from annealer.cool(
            budget.cooling(until, HOT * (1, 3)[run % 2 == 0] * leg, 2 * COLD * leg)
        )
    yield from annealer.cool(budget.cooling(1, WARM * leg, COLD * leg))


def _compile() -> None:
    """Compile, or load from the cache, before the clock starts."""
    pair = Instance.from_coordinates([(0, 0), (0, 1), (1, 0)])
    annealer = Annealer(pair, 1, 2, 2, np.random.default_rng(0), nearest_node(pair, 1).routes)
    list(annealer.cool([(0, 1.0)]))
