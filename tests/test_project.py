"""The pins, and the form of the notebooks."""

import re
import tomllib
from pathlib import Path

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement

from mtsp_core import plotting

ROOT = Path(__file__).parents[1]
CHAPTERS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def prose(path):
    cells = nbformat.read(path, 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def test_the_lock_file_pins_every_requirement_and_names_no_host():
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ;[^/]*)?", line) for line in lines)
    pins = [line.split(" ;")[0].split("==") for line in lines]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for group in [project["dependencies"], *project["optional-dependencies"].values()]:
        for wanted in map(Requirement, group):
            versions = [version for name, version in pins if name == wanted.name]
            assert versions, wanted
            assert all(version in wanted.specifier for version in versions), wanted


def test_conda_installs_the_lock_file_and_nothing_else():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    oldest = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"]
    pip = {"pip": ["-r requirements.lock", "-e ."]}
    assert environment["dependencies"] == ["python" + oldest.removeprefix(">"), "pip", pip]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_has_aims_and_solved_exercises_but_no_outputs(path):
    cells, text = nbformat.read(path, 4).cells, prose(path)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)
    assert "What you will learn" in cells[1].source
    assert 2 <= text.count("{exercise}") == text.count("{solution-start}") <= 4
    assert f"notebooks/{path.stem}" in (ROOT / "_toc.yml").read_text()


def test_every_equation_and_figure_of_the_paper_appears_once():
    tags = re.findall(r"\\tag\{(\d+)\}", "".join(map(prose, CHAPTERS)))
    figures = re.findall(r"\*\*Figure (\d+)\.", "".join(p.read_text("utf-8") for p in CHAPTERS))
    assert sorted(map(int, tags)) == list(range(1, 26))
    assert list(map(int, figures)) == list(range(1, 8))


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg")
def test_the_sliders_redraw_the_maps():
    import matplotlib.pyplot as plt

    widget, titles = plotting.sliders(), set()
    for slider in widget.kwargs_widgets:
        slider.value += 1
        titles.add(plt.gcf().axes[0].get_title(loc="left"))
    plt.close("all")
    assert [slider.description for slider in widget.kwargs_widgets] == ["n", "m", "seed"]
    assert len(titles) == 3
