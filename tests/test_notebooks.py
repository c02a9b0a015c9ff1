import json
import os
import re
import sys
from pathlib import Path

import pytest

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
SOLUTION = re.compile(r"<details>.*?```python\n(.*?)```.*?</details>", re.DOTALL)
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells_of(path, kind):
    return [cell for cell in json.loads(path.read_text(encoding="utf-8"))["cells"] if cell["cell_type"] == kind]


def solutions_of(path):
    return [code for cell in cells_of(path, "markdown") for code in SOLUTION.findall("".join(cell["source"]))]


def figures_in(cells):
    return sum("image/png" in output.get("data", {}) for cell in cells for output in cell.get("outputs", ()))


def test_the_teaching_page_lists_every_notebook():
    page = (Path(__file__).parents[1] / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert re.findall(r"`notebooks/(.+?\.ipynb)`", page) == [path.name for path in NOTEBOOKS] != []


@each_notebook
def test_a_notebook_is_stored_as_run_from_top_to_bottom(path):
    cells = cells_of(path, "code")
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert figures_in(cells)
    assert len(solutions_of(path)) >= 2


@each_notebook
def test_a_notebook_names_no_local_path(path):
    without_images = re.sub(r'"image/png": ".*"', "", path.read_text(encoding="utf-8"))
    assert not re.search(r"/(tmp|home|Users|root|var)/|site-packages|ipykernel_|[A-Z]:\\\\Users", without_images)


@pytest.mark.slow
@each_notebook
def test_a_notebook_and_its_solutions_run_without_a_warning(path, tmp_path, monkeypatch):
    nbformat, nbclient, _ = map(pytest.importorskip, ["nbformat", "nbclient", "ipykernel"])
    # A kernel of our own, since the one called python3 may belong to another environment.
    kernel = tmp_path / "kernels" / "under-test"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "test", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(path.parents[1]), prepend=os.pathsep)
    monkeypatch.delenv("MPLBACKEND", raising=False)

    notebook = nbformat.read(path, as_version=4)
    notebook.cells += map(nbformat.v4.new_code_cell, solutions_of(path))
    nbclient.NotebookClient(notebook, kernel_name="under-test", timeout=300).execute(cwd=tmp_path)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if "Warning" in output.get("text", "")] == []
    assert figures_in(notebook.cells) == figures_in(cells_of(path, "code"))
