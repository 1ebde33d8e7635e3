"""Ways to split a node in two, such that every solution lies on one side and x on neither."""

import numpy as np

from ..compiled import compiled
from .master import Master
from .network import Network, Row

CANDIDATES = 8


def _split(links: np.ndarray, x: np.ndarray) -> tuple[Row, Row]:
    coefficients = links.astype(np.int8)
    below = int(x[links].sum())
    return Row(coefficients, below, True), Row(-coefficients, -below - 1, True)


class Brancher:
    """Strong branching: try a few splits on the LP, and remember which ones paid."""

    def __init__(self, network: Network, rng: np.random.Generator) -> None:
        self.network, self.rng = network, rng
        self.history: dict[bytes, tuple[float, np.ndarray]] = {}

    def choose(self, master: Master, cutoff: float, seconds: float) -> tuple[Row, ...]:
        """The two sides of the most promising split; none if x is whole."""
        splits = [_split(links, master.x) for links in self._candidates(master.x)]
        if not splits:
            return ()
        values = master.probe(splits, cutoff, seconds)
        scores = np.maximum((values - master.value) / cutoff, 1e-7).prod(axis=1)
        for (down, _), score in zip(splits, scores, strict=True):
            key = down.coefficients.tobytes()
            earlier = self.history[key][0] if key in self.history else score
            self.history[key] = ((earlier + score) / 2, down.coefficients.view(bool))
        self.history = dict(sorted(self.history.items(), key=lambda item: -item[1][0])[:150])
        return splits[int(np.argmax(scores))]

    def _candidates(self, x: np.ndarray) -> list[np.ndarray]:
        """Groups of links whose total use is fractional: single links, and those within a set."""
        network, rng, off = self.network, self.rng, abs(x - np.rint(x))
        fractional, used = np.flatnonzero(off > 1e-7), np.flatnonzero(x)
        promise = off[fractional] * np.sqrt(network.cost[fractional])
        singles = [np.arange(len(x)) == k for k in fractional[np.argsort(-promise)[:CANDIDATES]]]
        seeds = rng.integers(network.n, size=2 * CANDIDATES)
        sizes = np.rint(2 * (network.n / 2) ** rng.random(len(seeds))).astype(np.int64)
        sets = _half_crossed(network.weights(x), seeds, sizes, rng.random(network.n))
        groups = [inside[network.tail] & inside[network.head] for inside in sets]
        chosen: dict[bytes, np.ndarray] = {}
        for pool, least, room in (
            ([links for _, links in self.history.values()], 0.25, CANDIDATES // 2),
            (singles, 0.15, CANDIDATES // 2 + 2),
            (groups + singles, 0.15, CANDIDATES),
            (singles, 0, 1),
        ):
            for links in pool:
                if len(chosen) < room and least < x[used] @ links[used] % 1 < 1 - least:
                    chosen.setdefault(links[fractional].tobytes(), links)
        return list(chosen.values())


@compiled
def _half_crossed(
    weights: np.ndarray, seeds: np.ndarray, sizes: np.ndarray, noise: np.ndarray
) -> np.ndarray:
    """From each seed, a large, tight set within its size, whose inner links add up to k + ½."""
    n = len(weights)
    sets, pull, order = (
        np.zeros((len(seeds), n), dtype=np.bool_),
        np.zeros(n),
        np.zeros(n, np.int64),
    )
    for k in range(len(seeds)):
        for j in range(n):
            pull[j] = 0.0
        node, within, best, best_size = seeds[k], 0.0, -np.inf, 0
        for size in range(1, sizes[k] + 1):
            order[size - 1], within = node, within + pull[node]
            pull[node] = -np.inf
            score = -abs(within % 1 - 0.5) - 0.1 * (size - within) + 0.2 * size / sizes[k]
            if score > best and 0.15 < within % 1 < 0.85:
                best, best_size = score, size
            added, strongest = node, -np.inf
            for j in range(n):
                pull[j] += weights[added, j]
                if (j or seeds[k] % 2) and pull[j] + 0.01 * noise[j] > strongest:
                    node, strongest = j, pull[j] + 0.01 * noise[j]
        for at in range(best_size):
            sets[k, order[at]] = True
    return sets
