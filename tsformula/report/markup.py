"""HTML and LaTeX from plain cells. Every cell, title and note is escaped here."""

from __future__ import annotations

import html
import re
from collections.abc import Collection, Iterable, Sequence

_LATEX = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "&%$#_{}"},
        # Braces keep these from being read as an option of the line break before them.
        **{sign: "{" + sign + "}" for sign in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"$\sim$",  # the tilde of text is a raised accent, which is lost in a formula
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        **dict.fromkeys("\n\r\t", " "),
    }
)
_MINUS = re.compile(r"^-(?=\d|Inf$)")

# Text takes the page's colour and rules are half-transparent grey, so any theme suits.
_RULE = "1px solid rgba(128,128,128,.55)"
_TABLE = "border-collapse:collapse;width:auto;margin:.4em 0;font-variant-numeric:tabular-nums;color:inherit"
_CELL = "padding:.15em .7em;white-space:nowrap"


class Printable:
    """A result whose repr is its printed text, so that a prompt shows what `print` does."""

    def __repr__(self) -> str:
        return str(self)


def escape_html(text: object) -> str:
    """Text that a browser shows as it is.

    Examples
    --------
    >>> escape_html("a < b")
    'a &lt; b'
    """
    return html.escape(str(text))


def escape_latex(text: object) -> str:
    r"""Text that LaTeX, outside mathematics, sets as it is.

    Examples
    --------
    >>> print(escape_latex("cos1_12 & 5%"))
    cos1\_12 \& 5\%
    """
    return str(text).translate(_LATEX)


def html_table(
    header: Sequence[object] | None,
    rows: Iterable[Sequence[object]],
    *,
    left: Collection[int] = (0,),
    bold: Collection[tuple[int, int]] = (),
) -> str:
    """An HTML table of plain cells.

    The columns in `left` are set to the left and the rest to the right. `bold` holds (row, column) pairs.

    Examples
    --------
    >>> "&lt;none&gt;" in html_table(["", "AIC"], [["<none>", "30.2"]])
    True
    """

    def cell(tag: str, text: object, column: int, style: str) -> str:
        side = "left" if column in left else "right"
        return f'<{tag} style="{_CELL};text-align:{side}{style}">{escape_html(str(text).strip())}</{tag}>'

    head = "".join(cell("th", text, j, f";border-bottom:{_RULE}") for j, text in enumerate(header or ()))
    body = "".join(
        "<tr>"
        + "".join(cell("td", text, j, ";font-weight:bold" * ((i, j) in bold)) for j, text in enumerate(row))
        + "</tr>"
        for i, row in enumerate(rows)
    )
    head = f"<thead><tr>{head}</tr></thead>" if head else ""
    return f'<table style="{_TABLE}">{head}<tbody>{body}</tbody></table>'


def html_block(title: str | None, *tables: str, code: str | None = None, notes: Iterable[str] = ()) -> str:
    """A result in a notebook: a title, a line of code, tables from `html_table`, and notes.

    `tables` is HTML; all else is plain text.

    Examples
    --------
    >>> "y ~ a &amp; b" in html_block("Fit", html_table(None, [["n", 9]]), code="y ~ a & b")
    True
    """
    lines = [f'<div style="font-weight:bold">{escape_html(title)}</div>'] if title else []
    if code:
        lines.append(f'<div style="font-family:monospace;white-space:pre-wrap">{escape_html(code)}</div>')
    lines += tables
    lines += [f'<div style="font-size:.9em;opacity:.85">{escape_html(note)}</div>' for note in notes]
    # The classes keep MathJax away from the dollars of a name such as df$y.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">{"".join(lines)}</div>'


def latex_table(
    header: Sequence[object] | None,
    rows: Iterable[Sequence[object]],
    *,
    left: Collection[int] = (0,),
    bold: Collection[tuple[int, int]] = (),
) -> str:
    r"""A LaTeX ``tabular`` of plain cells, which needs no package. Arguments are as for `html_table`.

    Examples
    --------
    >>> print(latex_table(None, [["x_1", "-2.5"]]))
    \begin{tabular}{lr}
    \hline
    x\_1 & $-$2.5 \\
    \hline
    \end{tabular}
    """

    def line(row: Sequence[object], i: int) -> str:
        cells = [_MINUS.sub("$-$", escape_latex(text).strip()) for text in row]
        return " & ".join(rf"\textbf{{{c}}}" if (i, j) in bold else c for j, c in enumerate(cells)) + r" \\"

    body = list(rows)
    count = max([1, len(header or ()), *map(len, body)])
    sides = "".join("l" if j in left else "r" for j in range(count))
    head = [line(header, -1), r"\hline"] if header else []
    lines = [line(row, i) for i, row in enumerate(body)]
    return "\n".join([rf"\begin{{tabular}}{{{sides}}}", r"\hline", *head, *lines, r"\hline", r"\end{tabular}"])
