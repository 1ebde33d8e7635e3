"""Routes drawn as maps."""

import io
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..formulas.grid_walks import Walk
from ..instance import Instance
from ..metrics import SPHERE
from ..solution import Solution
from .charts import COLOURS, STYLE, panels

MOST_NAMES = 30
DASHES = ["-", "--", "-."]  # tell routes apart once the colours run out


def maps(*shown: Solution | Walk, titles: list[str] | None = None, height: float = 3.8) -> None:
    """Draw solutions or walks side by side."""
    axes = np.atleast_1d(panels(*[("x", "y")] * len(shown), height=height))
    for k, (ax, item) in enumerate(zip(axes, shown, strict=True)):
        title = titles[k] if titles else None
        if isinstance(item, Walk):
            draw_walk(item, ax, title or "walk")
        else:
            draw_routes(item, ax, title=title)


def draw_routes(solution: Solution, ax: Axes | None = None, *, title: str | None = None) -> Axes:
    """A colour a route, a square for the depot, and the stops' names if they are few.

    Raises
    ------
    ValueError
        If the instance has no coordinates.
    """
    xy = positions(solution.instance)
    ax = ax or panels(("x", "y"), height=4)
    _draw_paths([xy[path] for path in solution.paths()], ax)
    _finish(solution.instance, ax)
    _title(ax, f"{title or solution.method or 'routes'}: {solution.length:,.2f}")
    return ax


def draw_walk(walk: Walk, ax: Axes, title: str) -> None:
    """A grid walk, with each way home dashed."""
    _draw_paths([path[:-1] for path in walk.paths], ax)
    for k, path in enumerate(walk.paths):
        ax.plot(*path[-2:].T, "--", color=COLOURS[k % len(COLOURS)], linewidth=2)
    ax.set_aspect("equal")
    _title(ax, f"{title}: {walk.length:,.2f}")


def draw_fractional(instance: Instance, weights: np.ndarray, ax: Axes, title: str) -> None:
    """A relaxation's legs: solid where used in full, dashed and thinner where used in part."""
    xy = positions(instance)
    legs = np.argwhere(np.triu(weights) > 1e-6)
    use = weights[legs[:, 0], legs[:, 1]]
    for chosen, colour, dash in ((use > 0.999, COLOURS[0], "-"), (use <= 0.999, COLOURS[1], "--")):
        lines, widths = list(xy[legs[chosen]]), 0.3 + 1.5 * use[chosen]
        ax.add_collection(LineCollection(lines, colors=colour, linestyles=dash, linewidths=widths))
    ax.plot(*xy.T, "o", color="0.3", markersize=2.5)
    ax.plot(*xy[instance.depot], "ks", markersize=7)
    _finish(instance, ax)
    _title(ax, title)


def picture(solution: Solution) -> bytes:
    """The map as a PNG, made without touching pyplot's figures."""
    with mpl.rc_context(STYLE):
        figure, png = Figure(figsize=(5, 3.8)), io.BytesIO()
        draw_routes(solution, figure.subplots())
        figure.savefig(png, format="png", dpi=110)
    return png.getvalue()


def positions(instance: Instance) -> np.ndarray:
    if instance.coordinates is None:
        raise ValueError("a matrix alone cannot be drawn; give coordinates= to from_matrix")
    return instance.coordinates[:, :2]


def _draw_paths(paths: list[np.ndarray], ax: Axes) -> None:
    nodes = sum(map(len, paths))
    style: dict[str, Any] = {"linewidth": 1.3, "marker": "o", "markersize": 4 if nodes < 80 else 2}
    style = style if nodes < 1000 else {"linewidth": 0.5}
    for k, path in enumerate(paths):
        dash = DASHES[k // len(COLOURS) % len(DASHES)]
        ax.plot(*path.T, color=COLOURS[k % len(COLOURS)], linestyle=dash, **style)
        ax.plot(*path[0], "ks", markersize=7, zorder=3)


def _finish(instance: Instance, ax: Axes) -> None:
    xy = positions(instance)
    if instance.metric is not None and instance.metric.norm == SPHERE:
        ax.set(xlabel="longitude (°)", ylabel="latitude (°)")
        ax.set_aspect(1 / max(np.cos(np.radians(xy[:, 1].mean())), 0.1), adjustable="datalim")
    else:
        ax.set(xlabel="x", ylabel="y", aspect="equal", adjustable="datalim")
    ax.margins(0.07)
    for label, point in zip(instance.labels, xy, strict=True) if instance.n <= MOST_NAMES else ():
        offset: dict[str, Any] = {"xytext": (4, 4), "textcoords": "offset points"}
        ax.annotate(str(label), point, fontsize=8, parse_math=False, **offset)


def _title(ax: Axes, text: str) -> None:
    letter = ax.get_title(loc="left")
    ax.set_title(f"{letter} {text}".strip(), loc="left", parse_math=False)
