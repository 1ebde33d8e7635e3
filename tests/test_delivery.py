"""The package as others get it: in a new environment, away from the checkout."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

pytestmark = pytest.mark.delivery

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted([*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("book/*.ipynb")])
UV = [sys.executable, "-m", "uv", "--quiet"]
EXECUTE = """
import sys, nbclient, nbformat
notebook = nbformat.read(sys.argv[1], 4)
nbclient.execute(notebook, record_timing=False, coalesce_streams=True)
nbformat.write(notebook, sys.argv[1])
"""


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, tmp_path_factory):
    """A folder, and the Python of an environment with the package and a notebook runner."""
    folder = tmp_path_factory.mktemp(request.param)
    run(sys.executable, "-m", "venv", "env", cwd=folder)
    python = folder / "env" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    install = [*UV, "pip", "install", "--compile-bytecode", "-p", python]
    install += ["-c", ROOT / "requirements.lock", "nbclient", "ipykernel"]
    if request.param == "wheel":
        run(*UV, "build", "--wheel", "--out-dir", folder, ROOT, cwd=folder)
        run(*install, *folder.glob("*.whl"), cwd=folder)
    else:
        run(python, "-m", "pip", "install", "--no-deps", f"git+{ROOT.as_uri()}", cwd=folder)
        run(*install, "-r", ROOT / "pyproject.toml", cwd=folder)
    assert str(folder) in run(python, "-c", "import mtsp_core; print(mtsp_core)", cwd=folder)
    return folder, python


def test_the_readme_example_runs(installed):
    folder, python = installed
    [example] = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"))
    assert "optimal" in run(python, "-X", "utf8", "-c", example, cwd=folder)
    assert (folder / "routes.csv").exists()


def results(path):
    """What a notebook shows, pictures included, less the glue that only the book's tools add."""
    shown = []
    for outputs in (cell.get("outputs", []) for cell in nbformat.read(path, 4).cells):
        # A cell's printing is merged into its first stream, with the white space trimmed.
        shown += [o.text.split() for o in outputs if "text" in o][:1]
        shown += [o.data for o in outputs if "data" in o and "scrapbook" not in o.metadata]
    return shown


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_copied_notebook_shows_what_the_book_shows(installed, notebook):
    """A second cold execution, with nothing shared, must repeat the build's results exactly."""
    folder, python = installed
    copy = shutil.copy(notebook, folder)
    run(python, "-c", EXECUTE, copy, cwd=folder)
    built = ROOT / "_build" / "jupyter_execute" / notebook.relative_to(ROOT)
    assert built.exists(), "run `make book` first"
    assert results(copy) == results(built)
