"""Print requirements that pin each declared dependency to its lower bound, with what the tests need."""

import tomllib
from pathlib import Path

# The last releases of these two that work with numpy 1.26.
TEST_TOOLS = [
    "statsmodels<0.15",
    "pyarrow<18",
    "hypothesis",
    "odfpy",
    "openpyxl",
    "polars",
    "pytest",
    "pytest-xdist",
    "xlwt",
]

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
extras = project["optional-dependencies"]
declared = [*project["dependencies"], *extras["excel"], *extras["holidays"]]
print(*(requirement.replace(">=", "==") for requirement in declared), *TEST_TOOLS, sep="\n")
