"""The reproduction report: every claim of the paper, with a verdict computed for it."""

import pandas as pd

from ..random_grids import run_table_3
from . import distances, solvers


def reproduction_report() -> pd.DataFrame:
    """A row a claim, with the part of the paper that it belongs to."""
    runs = run_table_3()
    parts = {
        "heuristics": solvers.heuristics(runs),
        "tables": solvers.tables(),
        "formula": distances.formula(runs),
        "expected": distances.expected_distances(),
        "walks": distances.grid_walks(),
    }
    return pd.DataFrame(
        {"part": part} | c._asdict() for part, claims in parts.items() for c in claims
    )
