"""Many seeded tasks, on one core, several, or a Dask cluster."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from tqdm import tqdm

SEED = 7749
"""The seed of the book's experiments: the paper's arXiv number, fixed before any was run."""


def sweep(
    function: Callable[[Any, np.random.SeedSequence], Any],
    tasks: Iterable[Any],
    *,
    seed: int = SEED,
    workers: int | None = None,
    progress: bool = True,
) -> list[Any]:
    """``function(task, task_seed)`` for each task, in order.

    Every task has its own spawned seed, so the results do not depend on ``workers``. Inside
    ``joblib.parallel_config(backend="dask")`` they run on the cluster. A progress bar appears on
    standard error after three seconds.
    """
    tasks = list(tasks)
    seeds = np.random.SeedSequence(seed).spawn(len(tasks))
    calls = (delayed(function)(*pair) for pair in zip(tasks, seeds, strict=True))
    results = Parallel(workers, return_as="generator")(calls)
    return list(tqdm(results, total=len(tasks), delay=3, disable=None if progress else True))
