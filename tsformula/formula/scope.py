"""The names that the caller can see."""

from __future__ import annotations

import builtins
import sys
from collections.abc import Iterator, Mapping
from types import CodeType, FrameType
from typing import Any

from tsformula.errors import is_ours

# What R's attach() has put on the search path, the latest first.
attached: list[Mapping[str, Any]] = []

Scope = tuple[Mapping[str, Any], ...]


def caller_frame() -> FrameType:
    """The nearest frame that is not tsformula's own."""
    frame = sys._getframe()
    while frame.f_back is not None and is_ours(frame):
        frame = frame.f_back
    return frame


def caller_scope() -> Scope:
    """The caller's own names, those of the functions around it, its module's, and attached data."""
    frame = caller_frame()
    return (*_enclosing(frame), frame.f_globals, *attached, vars(builtins))


def _enclosing(frame: FrameType) -> Iterator[Mapping[str, Any]]:
    # A comprehension or inner function closes only over the names that Python sees in it, and those in
    # a formula are not among them. They are read from the running frame of the code that defined it.
    yield frame.f_locals
    inner, outer = frame.f_code, frame.f_back
    while outer is not None and ("<" in inner.co_qualname and inner.co_name != "<module>"):
        if any(isinstance(code, CodeType) and code is inner for code in outer.f_code.co_consts):
            yield outer.f_locals
            inner = outer.f_code
        outer = outer.f_back
