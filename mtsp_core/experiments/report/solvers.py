"""The claims of Sections 2 to 4 and 6: the heuristics, the model, and Tables 1 and 2."""

import math
from collections.abc import Iterator

import pandas as pd

from ...datasets import grid_instance, load_instance
from ...formulas.growth import fit_power_law
from ...greedy import nearest_node
from ...milp import solve_milp
from ...printed import printed_table
from .. import contests
from ..random_grids import nearest_node_advantage
from ..tables import comparison_table, exact_findings, heuristic_matches
from .verdicts import Claim, all_of, judged, to_the_digit, unchecked, within_error


def heuristics(runs: pd.DataFrame) -> Iterator[Claim]:
    garn9 = load_instance("garn9")
    example, exact = nearest_node(garn9, 2), solve_milp(garn9, 2, min_stops=2, max_stops=5)
    for k, length in enumerate(example.route_lengths, 1):
        yield to_the_digit(f"Example 3.1: route {k}", f"garn9_route_{k}", length)
    yield to_the_digit("Example 3.1: total", "garn9_total", example.length)
    yield to_the_digit(
        "Example 3.1: leg 6 to 7",
        "garn9_leg_6_7",
        garn9.distances[5, 6],
        "It is √20. The totals are unaffected.",
    )
    optimal = exact.status == "optimal" and math.isclose(exact.length, example.length)
    yield judged(
        "Figure 1: the greedy routes solve Equations 1-7",
        "optimal",
        f"optimum {exact.length:.2f}",
        optimal,
    )

    advantage = nearest_node_advantage(runs)
    yield within_error(
        "Nearest node is better (%)",
        "nearest_better_percent",
        advantage.percent,
        advantage.standard_error * 2**0.5,
        "The advantage is real, but not of this size.",
    )
    times = contests.heuristic_times()
    ratio = (times["closest_vehicle"] / times["nearest_node"]).loc[:500].max()
    yield judged(
        "Similar run times (we ask for a factor under 5, up to 500 nodes)",
        "similar",
        f"factor {ratio:.1f}",
        ratio < 5,
        "Closest vehicle scans a row for each vehicle.",
    )
    exponent = fit_power_law(times.index[-3:], times["nearest_node"].iloc[-3:]).exponent
    yield judged(
        "Section 6: the heuristics take O(n)",
        "exponent 1",
        f"{exponent:.1f}",
        exponent < 1.25,
        "Each of n steps scans the waiting customers.",
    )
    yield within_error(
        "A warm start saves time (%)",
        "warm_start_percent",
        *contests.warm_start_saving(),
        "Our solver and instances are not the paper's.",
    )

    # The left side of Equation 10 is greatest when every x is 1.
    instance = grid_instance(50)
    start = nearest_node(instance, 4)
    greatest = max(instance.legs(path[:-1], path[1:]).sum() for path in start.paths())
    cuts = greatest > max(start.route_lengths) * (1 + 1e-9)
    yield judged(
        "Equation 10 cuts off solutions",
        "some",
        "some" if cuts else "none",
        cuts,
        "Its left side can never exceed its right.",
    )
    yield unchecked(
        "Run times of the exact method", "They belong to the author's solver and machine."
    )
    yield unchecked(
        "Comparison with the heuristics of Zhou, Song and Pedrycz (2018)",
        "Their problem differs, and the paper gives no figures.",
    )


def tables() -> Iterator[Claim]:
    one, two = comparison_table(1), comparison_table(2)
    yield all_of("Table 1: heuristics", "to the digit", list(heuristic_matches(one, 1)))
    yield unchecked("Table 1: garn13 and garn20", "Their coordinates are not in the paper.")
    for row in one.dropna(subset="best").itertuples():
        holds = row.proved and round(row.best, 1) == row.printed_exact
        why = "Shorter routes exist within the same K and L."
        yield judged(
            f"Table 1: optimum of {row.instance}",
            f"{row.printed_exact}",
            f"{row.best:.2f}",
            holds,
            why,
        )
    given = printed_table(1)
    columns = {"A": given["exact"], "B": given["nearest_node"], "C": given["closest_vehicle"]}
    follows = []
    for a, b in ("AB", "AC", "BC"):
        # Each printed length may be 0.05 out, and so may the percentage.
        ratio, slack = columns[b] / columns[a], 0.05 / columns[a] + 0.05 / columns[b]
        follows += list(
            (100 * (ratio - 1) - given[f"percent_{a}{b}"]).abs() <= 100 * ratio * slack + 0.05
        )
    yield all_of("Table 1: percentages, from its own lengths", "to the digit", follows)
    bays = one.set_index("instance").loc["bays29"]
    yield to_the_digit(
        "bays29: heuristics above the optimum (%)",
        "bays29_percent",
        100 * (bays["nearest_node"] / bays["best"] - 1),
    )
    yield to_the_digit(
        "Table 1: mean of column BC (%)",
        "table1_mean_percent",
        given["percent_BC"].mean(),
        "The printed figure is the column's last entry.",
    )

    findings = exact_findings(two)
    yield all_of("Table 2: heuristics", "to the digit", list(heuristic_matches(two, 2)))
    claimed = two["printed_proved"]
    yield all_of(
        "Table 2: the values called optimal",
        "optimal",
        list((findings["equals ours"] & two["proved"])[claimed]),
    )
    impossible = findings["is below our bound"]
    for row in two[impossible].itertuples():
        why = "No routes within the stated K and L are so short."
        yield judged(
            f"Table 2: {row.instance}, m = {row.m}",
            f"{row.printed_exact}",
            f"at least {row.bound:.2f}",
            row.printed_exact >= row.bound,
            why,
        )
    others = findings[~claimed & ~impossible]
    why = (
        f"The paper does not call them optimal. We beat {others['can be beaten'].sum()}, of which "
        f"{others['is the greedy start'].sum()} are the greedy start."
    )
    yield all_of(
        "Table 2: the other exact values, against our best",
        "after 8 hours",
        list(others["equals ours"]),
        why,
    )
    improved, eil = ~findings["is the greedy start"], two["instance"].str.startswith("eil")
    yield all_of("The exact runs improved every eil cell", "all", list(improved[eil]))
    kro = improved[~eil]
    yield judged(
        "They improved few kro cells", "a few", f"{kro.sum()} of {len(kro)}", 0 < kro.mean() < 0.5
    )
