import io
import sys
from types import SimpleNamespace

import pytest

from tsformula.evaluation import progress


@pytest.mark.parametrize(
    ("is_terminal", "shell", "patience", "is_shown"),
    [
        (True, None, -1, True),
        (False, SimpleNamespace(kernel=object()), -1, True),
        (False, SimpleNamespace(), -1, False),
        (False, None, -1, False),
        (True, None, 3600, False),
    ],
    ids=["terminal", "notebook", "piped IPython", "pipe", "short work"],
)
def test_a_bar_shows_only_for_long_work_that_someone_watches(is_terminal, shell, patience, is_shown, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setattr(progress, "_PATIENCE", patience)
    with progress.Progress("Counting", 5) as bar:
        bar.advance(2)
        bar.advance()
    assert ("Counting" in stream.getvalue() and "2/5" in stream.getvalue()) if is_shown else not stream.getvalue()
