"""The claims of Section 5: the distance formula, expected distances and grid walks."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...datasets import grid_instance
from ...formulas import expected
from ...formulas import grid_walks as walks
from ...formulas.growth import fit_growth, fit_power_law, paper_length, printed_law
from ...printed import printed_table
from .. import monte_carlo
from ..calibration import recorded_errors
from ..random_grids import bootstrap_error, compare_with_table_3, mean_lengths
from .verdicts import AGREES, STANDARD_ERRORS, Claim, all_of, judged, to_the_digit, within_error


def formula(runs: pd.DataFrame) -> Iterator[Claim]:
    cells = compare_with_table_3(runs).assign(close=lambda c: c["z"].abs() <= STANDARD_ERRORS)
    close = cells["close"]
    yield judged(
        "Table 3: means (we ask for 95% of cells)",
        f"{len(cells)} cells",
        f"{close.sum()} agree",
        close.mean() >= 0.95,
        kind=AGREES,
    )
    # The logarithm of a ratio of two deviations from 30 samples has an error near 1 / √29.
    spreads = np.log(cells["sd"] / cells["printed_sd"]).abs() <= STANDARD_ERRORS / 29**0.5
    yield judged(
        "Table 3: standard deviations (likewise)",
        f"{len(cells)} cells",
        f"{spreads.sum()} agree",
        spreads.mean() >= 0.95,
        kind=AGREES,
    )
    plotted = cells[cells["method"] == "closest_vehicle"]
    yield all_of(
        "Figure 2 (a)", "a row of Table 3", list(plotted.query("n == 50")["close"]), kind=AGREES
    )
    yield all_of(
        "Figures 2 (b) and 3",
        "a column of Table 3",
        list(plotted.query("m == 2")["close"]),
        kind=AGREES,
    )
    yield to_the_digit(
        "Arcs between 500 nodes", "arcs_500", grid_instance(500).distances.size - 500
    )

    def constants(means: np.ndarray) -> list[float]:
        fit = fit_growth(runs["n"].unique(), means[:, 1:])
        return [fit.step, *fit.two_salesmen, *fit_power_law(runs["n"].unique(), means[:, 0])]

    for method in ("nearest_node", "closest_vehicle"):
        table, label = mean_lengths(printed_table(3), method), method.replace("_", " ")
        fit = fit_growth(table.index, table)
        yield to_the_digit(
            f"Equation 11: Δ for {label}, from the printed table", f"delta_{method}", fit.step
        )
        yield to_the_digit("… its standard deviation", f"delta_{method}_sd", fit.step_sd)
        ours = constants(mean_lengths(runs, method).to_numpy())
        errors = bootstrap_error(runs, method, constants) * 2**0.5  # the paper's sample errs too
        yield within_error("… Δ from our experiment", f"delta_{method}", ours[0], errors[0])
    for k, part in enumerate(("factor", "exponent")):
        yield to_the_digit(
            f"Equation 13: {part}, from the printed table", f"eq13_{part}", fit.two_salesmen[k]
        )
        yield within_error("… from our experiment", f"eq13_{part}", ours[1 + k], errors[1 + k])
    for k, part in enumerate(("factor", "exponent"), 3):
        yield within_error(
            f"The law for one salesman: {part}", f"one_salesman_{part}", ours[k], errors[k]
        )
    for m in (2, 6):
        yield to_the_digit(
            f"Equations 12 and 14 at t = 250, m = {m}", f"eq14_250_{m}", paper_length(250, m)
        )
    deviation = 100 * (1 - paper_length(250, 6) / table.loc[250, 6])
    yield to_the_digit(
        "… its deviation from Table 3 (%)",
        "eq14_deviation_percent",
        deviation,
        "Only by the rounding of its constants.",
    )
    ratio = expected.mean_distance_square(300 - 1) / expected.mean_distance_square(100 - 1)
    yield to_the_digit("Scale factor for a grid of 300", "scale_300", ratio)
    miss = recorded_errors().query("method == 'optimised'")["ours"].abs().mean()
    yield judged(
        "Section 6: a similar formula holds for good routes (we ask for 2%)",
        "conjectured",
        f"mean error {miss:.1%}",
        miss <= 0.02,
    )


def expected_distances() -> Iterator[Claim]:
    yield to_the_digit("Example 5.1", "two_points", 100 * expected.mean_minimum_distance(1))
    for claim, name, n, size in [
        ("Example 5.2 and Figure 4 (a)", "two_reals", 1, None),
        ("Example 5.2 and Figure 4 (b)", "two_integers", 1, 100),
        ("Example 5.3 and Figure 5 (a)", "minimum_reals", 50, None),
        ("Example 5.3 and Figure 5 (b)", "minimum_integers", 50, 100),
    ]:
        exact = (
            expected.mean_minimum_distance_integers(n, size)
            if size
            else expected.mean_minimum_distance(n)
        )
        error = monte_carlo.simulate_minimum_distance(n, size=size).standard_error
        yield within_error(f"{claim}, against the exact mean", name, exact, error)
    sizes = np.arange(2, 1001)
    worst = abs(printed_law("eq16")(sizes) / expected.mean_minimum_distance(sizes) - 1).max()
    why = "A fair fit for small n, but the exact law is (n+3)/(2(n+1)(n+2))."
    yield judged(
        "Equation 16 and Figure 6 (we ask for 5%, up to n = 1,000)",
        "a good fit",
        f"up to {worst:.0%} out",
        worst <= 0.05,
        why,
    )
    balls = {s: monte_carlo.simulate_ball(s) for s in (1, 2, 3, 4)}
    agree = [
        abs(b.mean - expected.mean_distance_ball(s)) <= STANDARD_ERRORS * b.standard_error
        for s, b in balls.items()
    ]
    yield all_of("Equations 17 and 18, by simulation", "a formula", agree, kind=AGREES)
    disc = expected.mean_distance_ball(2)
    yield judged("… for a disc", "64/(45π)", f"{disc:.6f}", math.isclose(disc, 64 / (45 * math.pi)))
    same = [
        math.isclose(
            expected.mean_distance_rectangle(1, h),
            expected.mean_distance_by_quadrature(1, h),
            rel_tol=1e-8,
        )
        for h in (1, 0.5, 0.01)
    ]
    yield all_of("Equation 19, by integrating Equation 21", "a formula", same)
    square = expected.mean_distance_by_quadrature(100, 100)
    yield to_the_digit("Equation 20", "square_constant", square / math.hypot(100, 100))
    yield to_the_digit("Example 5.4", "square_100", square)


def grid_walks() -> Iterator[Claim]:
    for claim, walk, equation, sides, why in [
        (
            "Equation 22",
            lambda a, b: walks.line_walk(a, b, b // 2),
            walks.equation_22,
            range(2, 14),
            "The walk is one unit shorter.",
        ),
        (
            "Equation 23 and Figure 7 (a), odd b − a",
            walks.serpentine,
            walks.equation_23,
            range(3, 14, 2),
            "",
        ),
        (
            "Equation 23, even b − a",
            walks.serpentine,
            walks.equation_23,
            range(2, 14, 2),
            "The way home is then the diagonal.",
        ),
        (
            "Equation 24 and Figure 7 (b), b − a = 5, 9, 13",
            walks.opposite_corners,
            walks.equation_24,
            range(5, 14, 4),
            "",
        ),
        (
            "Equation 24, even b − a as stated",
            walks.opposite_corners,
            walks.equation_24,
            range(2, 14, 2),
            "The salesmen then meet in the middle of a row.",
        ),
    ]:
        passes = [math.isclose(walk(0, s).length, equation(0, s)) for s in sides]
        yield all_of(claim, "a formula", passes, why)
    yield to_the_digit(
        "Equation 25: its left side",
        "eq25",
        walks.equation_24(1, 100),
        "The printed value is not the sum of its terms.",
    )
    yield to_the_digit(
        "Example 5.5: the walk, measured",
        "eq25",
        walks.opposite_corners(1, 100).length,
        "With fifty rows each, the salesmen end on their own sides.",
    )
