"""The command line: `tsformula FORMULA DATA`."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence

from tsformula.cli.analysis import analyse
from tsformula.cli.arguments import parse_arguments, with_flags
from tsformula.cli.output import FORMATS
from tsformula.errors import TsformulaError, TsformulaWarning


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status: 0, or 2 for a mistake."""
    try:
        options = parse_arguments(argv)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TsformulaWarning)
            text = FORMATS[options.format](analyse(options))
    except (TsformulaError, OSError) as error:
        print(f"tsformula: {with_flags(str(error))}", file=sys.stderr)
        return 2
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"tsformula: warning: {with_flags(message)}", file=sys.stderr)
    try:
        encoding = sys.stdout.encoding or "utf-8"
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:
        # The reader, such as head, has all that it wants. Python must not flush again on leaving.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
