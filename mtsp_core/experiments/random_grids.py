"""The experiment of Table 3: both heuristics on random instances of the 100 × 100 grid."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from ..checks import whole_number
from ..datasets import grid_instance
from ..greedy import HEURISTICS
from ..printed import printed_table
from ..solution import Solution
from .sweeps import SEED, sweep

SIZES = range(50, 501, 50)
FLEETS = range(1, 8)  # the table has 2 to 7; the law for one salesman needs 1
PRINTED_SAMPLES = 30


def leg_totals(solution: Solution) -> dict[str, float]:
    """The length, and its parts: out from the depot, between customers, and home."""
    instance = solution.instance
    out = instance.legs(instance.depot, [route[0] for route in solution.routes]).sum()
    home = instance.legs([route[-1] for route in solution.routes], instance.depot).sum()
    length = solution.length
    return {"length": length, "out": out, "between": length - out - home, "home": home}


def _one_instance(task: tuple[int, int], seed: np.random.SeedSequence) -> list[dict]:
    n, sample = task
    instance = grid_instance(n, seed=seed)
    return [
        {"n": n, "sample": sample, "m": m, "method": method, **leg_totals(solve(instance, m))}
        for m in FLEETS
        for method, solve in HEURISTICS.items()
    ]


def run_table_3(
    *,
    sizes: Iterable[int] = SIZES,
    samples: int = PRINTED_SAMPLES,
    seed: int = SEED,
    workers: int | None = None,
) -> pd.DataFrame:
    """A row a run. Every fleet and both heuristics share each instance, so runs can be paired."""
    tasks = [(n, sample) for n in sizes for sample in range(whole_number("samples", samples, 2))]
    results = sweep(_one_instance, tasks, seed=seed, workers=workers)
    return pd.DataFrame([row for rows in results for row in rows])


def mean_lengths(runs: pd.DataFrame, method: str) -> pd.DataFrame:
    """A row a size and a column a fleet, from runs or from the printed Table 3."""
    value = "length" if "length" in runs else "mean"
    return runs[runs["method"] == method].pivot_table(value, "n", "m")


def compare_with_table_3(runs: pd.DataFrame) -> pd.DataFrame:
    """Each printed cell beside ours; ``z`` is their difference in its own standard errors."""
    keys = ["n", "m", "method"]
    ours = runs.groupby(keys)["length"].agg(mean="mean", sd="std", samples="count")
    both = printed_table(3).set_index(keys).add_prefix("printed_").join(ours, how="inner")
    variance = both["printed_sd"] ** 2 / PRINTED_SAMPLES + both["sd"] ** 2 / both["samples"]
    return both.assign(z=(both["mean"] - both["printed_mean"]) / variance**0.5).reset_index()


class Advantage(NamedTuple):
    percent: float
    standard_error: float
    p_value: float


def nearest_node_advantage(runs: pd.DataFrame) -> Advantage:
    """How much longer closest vehicle is, by a paired t-test with one pair an instance."""
    lengths = runs[runs["m"] > 1].pivot_table("length", ["n", "sample"], "method")
    percent = 100 * (lengths["closest_vehicle"] / lengths["nearest_node"] - 1)
    test = stats.ttest_1samp(percent, 0)
    return Advantage(float(percent.mean()), float(percent.sem()), float(test.pvalue))


def bootstrap_error(runs: pd.DataFrame, method: str, statistic: Callable[[np.ndarray], Any]) -> Any:
    """The standard error of a statistic of `mean_lengths`, by redrawing whole instances."""
    table = runs[runs["method"] == method].pivot_table("length", ["n", "sample"], "m")
    lengths = table.to_numpy().reshape(runs["n"].nunique(), -1, table.shape[1])
    sizes, samples, _ = lengths.shape
    draws = np.random.default_rng(SEED).integers(samples, size=(300, sizes, samples, 1))
    values = [statistic(np.take_along_axis(lengths, draw, axis=1).mean(axis=1)) for draw in draws]
    return np.std(values, axis=0, ddof=1)
