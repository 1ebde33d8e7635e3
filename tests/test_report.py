"""The rules behind the verdicts, which must be able to go either way."""

from mtsp_core.experiments import random_grids
from mtsp_core.experiments.report import distances, verdicts


def test_printed_digits():
    found = [verdicts.to_the_digit("", "garn9_total", x, "why") for x in (44.82, 44.69)]
    assert [(c.verdict, c.why) for c in found] == [("reproduced", ""), ("differs", "why")]


def test_sampling_error():
    found = [verdicts.within_error("", "two_integers", 33.5, e).verdict for e in (0.12, 0.11)]
    assert found == [verdicts.AGREES, verdicts.DIFFERS]


def test_table_3_agrees_and_a_five_per_cent_error_would_not():
    runs = random_grids.run_table_3()
    wrong = runs.assign(length=1.05 * runs["length"])
    assert len(random_grids.compare_with_table_3(runs)) == 120
    assert next(distances.formula(runs)).verdict == verdicts.AGREES
    assert next(distances.formula(wrong)).verdict == verdicts.DIFFERS
