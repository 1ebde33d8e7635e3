"""Routes as files for drivers and for other solvers."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .files import write_atomically
from .metrics import SPHERE
from .solution import Solution

if TYPE_CHECKING:
    import pandas as pd


def route_sheet(solution: Solution) -> "pd.DataFrame":
    """A row for each call on each route, the depot included, with its leg and the total so far."""
    import pandas as pd

    instance, sheets = solution.instance, []
    on_sphere = instance.metric is not None and instance.metric.norm == SPHERE
    axes = {"latitude": 1, "longitude": 0} if on_sphere else {"x": 0, "y": 1}
    for route, path in enumerate(solution.paths(), 1):
        legs = np.append(0, instance.legs(path[:-1], path[1:]))
        names = [str(instance.labels[node]) for node in path]
        sheet = {"route": route, "stop": range(len(path)), "name": names, "row": path}
        if instance.coordinates is not None:
            sheet |= {axis: instance.coordinates[path, k] for axis, k in axes.items()}
        sheets.append(pd.DataFrame(sheet | {"leg": legs, "cumulative": legs.cumsum()}))
    return pd.concat(sheets, ignore_index=True)


def write_route_sheet(solution: Solution, path: str | os.PathLike[str]) -> Path:
    """Write `route_sheet` as CSV, atomically, in the UTF-8 that spreadsheets recognise.

    A name that a spreadsheet would run as a formula is written after an apostrophe.
    """
    sheet = route_sheet(solution)
    risky = sheet["name"].str.match(r"\s*[=+\-@]|[\t\r]")
    sheet.loc[risky, "name"] = "'" + sheet.loc[risky, "name"]
    text = sheet.to_csv(index=False, float_format="%.12g", lineterminator="\r\n")
    return write_atomically(path, text, encoding="utf-8-sig")


def write_vrplib_solution(solution: Solution, path: str | os.PathLike[str]) -> Path:
    """Write a VRPLIB solution file, atomically. As in CVRPLIB, a customer is its 0-based row.

    A reader that takes row 0 for the depot needs an instance whose depot comes first.
    """
    lines = [f"Route #{k}: {' '.join(map(str, r))}" for k, r in enumerate(solution.routes, 1)]
    return write_atomically(path, "\n".join([*lines, f"Cost {solution.length:.15g}", ""]))
