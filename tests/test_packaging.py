import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import tsformula

ROOT = Path(__file__).parent.parent


@pytest.mark.slow
def test_wheel_is_pure_python_and_runs_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(tmp_path / f"tsformula-{tsformula.__version__}-py3-none-any.whl") as wheel:
        wheel.extractall(tmp_path / "site")
    assert (tmp_path / "site" / "tsformula" / "py.typed").exists()
    code = "import tsformula.cli as c; print(c.__file__); c.main(['log(passengers) ~ trend(2)', 'air_passengers'])"
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout.startswith(str(tmp_path))
    assert "trend^2" in done.stdout
