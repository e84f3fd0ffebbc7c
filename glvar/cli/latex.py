"""A report as LaTeX that fits the page, for a document that loads booktabs and no other package.

Widths are in digits, which are half an em. A wide table is cut into several, each with the first
column, and so is a long one.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from glvar.blocks import Advice, Prose, Style, Table, Verbatim
from glvar.cli.report import Proposition, Report
from glvar.display import without_options
from glvar.formats.tex import MATHEMATICS, escaped

_LINE = 64  # in \small, for amsart at 12pt, which is the narrowest
_GAP = 2  # between two columns
#: The sizes of type that can keep a table whole, how many times as much each fits, and its gap.
_SIZES = {r"\small": (1.0, _GAP), r"\footnotesize": (1.09, _GAP), r"\scriptsize": (1.2, 1.2)}
_NARROWEST = 18  # text is wrapped to no fewer digits
_ROWS = 30  # lines of one table, which then fits any page

_TEN_DIGITS = re.compile(r"\d{10}(?=\d)")
_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?)(?:e([-+]?\d+))?")
_EXACT = re.compile(r"\(?-?\d[-\d./e, ]{1,70}\)?")  # a fraction, or a vector
_SYMBOLS = {
    "τ*": r"\tau^*",
    "L^q": "L^q",
    "χ1": r"\chi_1",
    "χ2": r"\chi_2",
    "T(q)": "T(q)",
    "D_q": "D_q",
} | {
    f"{name}_{end}": rf"{symbol}_{{\{end}}}"
    for name, symbol in {"θ": r"\theta", "t": "t", "κ": r"\kappa", "kappa": r"\kappa"}.items()
    for end in ("min", "max")
}
_SCIENTIFIC = r"\d+(?:\.\d+)?e[-+]?\d+"
_SYMBOL = re.compile("|".join([*map(re.escape, _SYMBOLS), _SCIENTIFIC, "log", "max"]))
# A word of a formula has no two Latin letters in a row, but for those of a symbol.
_SIGNS = re.escape("".join(MATHEMATICS) + "=+-/()'|,.")
_FORMULA_WORD = re.compile(rf"(?:{_SYMBOL.pattern}|[{_SIGNS}\d]|[A-Za-z](?![A-Za-z]))+")
# A run of such words is a formula if it has one of these.
_MARK = re.compile(rf"{_SYMBOL.pattern}|[{''.join(MATHEMATICS)}=]|\b[KRTfgqrstvw]\b")
_WORDS = {"a", "A", "I"}


def latex(report: Report, style: Style) -> str:
    """Each table as `tabular`s, with the report's sentences as paragraphs around them."""
    parts = [r"% Needs \usepackage{booktabs}"]
    for block in *report.blocks, *([f"FAILED: {report.failure}"] if report.failure else []):
        if isinstance(block, Table):
            parts += _tabulars(block, style)
        elif isinstance(block, Proposition):
            parts.append(_proposition(block))
        elif isinstance(block, Prose):
            parts.append(rf"{{\emergencystretch=3em\noindent {_text(block)}\par}}")
        elif not isinstance(block, Advice):
            text = escaped(block) if isinstance(block, Verbatim) else _text(without_options(block))
            parts.append(rf"{{\raggedright\noindent {text}\par}}")
    return "\n\n".join(parts)


def _proposition(block: Proposition) -> str:
    """Long numbers may break after every ten digits, which a display would not allow."""
    lines = [rf"{{\raggedright\noindent\textbf{{Proposition.}} {_text(block.opening)}\par}}"]
    for low, _, quantity, high in block.inequalities:
        low, high = (_TEN_DIGITS.sub(r"\g<0>\\allowbreak ", end) for end in (low, high))
        lines.append(rf"\begin{{center}}${low} \le {quantity} \le {high}$\end{{center}}")
    return "\n".join([r"\medskip", *lines])


def _text(text: str) -> str:
    """glvar's own words, with each formula set as one."""
    if isinstance(text, Prose):
        parts = enumerate(text.split("$"))
        return "".join(f"${_marked_formula(x)}$" if n % 2 else escaped(x) for n, x in parts)
    pieces = []
    for is_formula, run in groupby(text.split(" "), _may_be_mathematics):
        words = " ".join(run)
        pieces.append(_formulas(words) if is_formula else escaped(words))
    return " ".join(pieces)


def _may_be_mathematics(word: str) -> bool:
    return word not in _WORDS and bool(_FORMULA_WORD.fullmatch(word.rstrip(":;*")))


def _formulas(words: str) -> str:
    """Punctuation ends a formula, unless it stands inside brackets."""
    pieces = re.split(r"((?:(?<!τ)\*|[.,:;])(?![^()]*\))(?: |$))", words)
    pieces[::2] = [f"${_formula(x)}$" if _MARK.search(x) else escaped(x) for x in pieces[::2]]
    return "".join(pieces)


def _formula(text: str) -> str:
    def symbol(found: re.Match[str]) -> str:
        name = found[0]
        return _number(name).strip("$") if name[0].isdigit() else _SYMBOLS.get(name, f"\\{name}")

    text = _SYMBOL.sub(symbol, text)
    return re.sub(r"([^\x00-\x7f])([A-Za-z]?)", _command, text)


def _marked_formula(text: str) -> str:
    """One from between the dollar signs of a `Prose`."""
    text = re.sub(r"(?<![a-z_])(log|min|max)(?![a-z])", r"\\\1", text)
    text = re.sub(r"\bd_([LBA])", r"d_{\\mathrm{\1}}", text).replace("t_min", r"t_{\min}")
    return re.sub(r"([^\x00-\x7f])([A-Za-z]?)", _command, re.sub(r" (d[tu])\b", r"\\,\1", text))


def _command(found: re.Match[str]) -> str:
    return MATHEMATICS[found[1]] + (f" {found[2]}" if found[2] else "")


def _number(cell: str) -> str:
    if isinstance(cell, Verbatim):
        return escaped(cell)
    if (found := _NUMBER.fullmatch(cell.rstrip())) is None:
        if _EXACT.fullmatch(cell):
            return "$" + re.sub(_SCIENTIFIC, lambda x: _number(x[0]).strip("$"), cell) + "$"
        return "--" if cell == "-" else _text(cell)
    digits, power = found.groups()
    if power is None:
        return f"${digits}$" if len(digits) <= _NARROWEST + 6 else escaped(digits)
    if not float(digits):
        return "$0$"
    return "$" + ("" if digits == "1" else rf"{digits} \times ") + f"10^{{{int(power)}}}$"


def _width(cell: str) -> float:
    """A little more than the width of the cell in print."""
    if _NUMBER.fullmatch(cell):
        return len(cell) - 0.4 * ("." in cell) + 0.6 * cell.startswith("-") + 3 * ("e" in cell)
    wide = sum(char.isupper() or char in "mw=+<>%@" or not char.isascii() for char in cell)
    return len(cell) + 0.7 * wide - 0.35 * sum(char in " .,:;()fijlrst" for char in cell)


class _TableColumn(NamedTuple):
    cells: list[str]  # with the heading first
    numeric: bool
    width: float
    wrapped: bool = False

    def within(self, width: float) -> "_TableColumn":
        return self if self.width <= width else self._replace(width=width, wrapped=True)

    @property
    def kind(self) -> str:
        return f"p{{{self.width / 2:.1f}em}}" if self.wrapped else "r" if self.numeric else "l"

    def cell(self, row: int) -> str:
        text = _number(self.cells[row]) if self.numeric and row else _text(self.cells[row])
        return (
            rf"{{\raggedright\strut {text}\strut\par}}\vspace*{{-\baselineskip}}"
            if self.wrapped
            else text
        )

    def lines(self, row: int) -> int:
        return math.ceil(1.4 * _width(self.cells[row]) / self.width) if self.wrapped else 1


def _tabulars(table: Table, style: Style) -> Iterator[str]:
    columns = []
    for heading, (_, form) in table.columns.items():
        cells = [heading, *table.cells(heading, style)]
        columns.append(_TableColumn(cells, bool(form), max(map(_width, cells))))
    first, *others = columns
    size, groups = r"\small", [[first.within(_LINE * 0.4)]]
    if whole := _in_one_piece(columns):
        size, groups, others = whole[0], [whole[1]], []
    for column in others:
        least = min(column.width, _NARROWEST + 8 * column.numeric)
        if len(groups[-1]) > 1 and _width_left(groups[-1]) < least:
            groups.append(groups[0][:1])
        groups[-1].append(column.within(_width_left(groups[-1])))
    for group in groups:
        heights = [max(1, *(c.lines(row) for c in group)) for row in range(1, len(first.cells))]
        pages = (np.cumsum(heights, dtype=int) - 1) // _ROWS
        for page in np.unique(pages):
            yield _tabular(group, (1 + np.flatnonzero(pages == page)).tolist(), size)


def _in_one_piece(columns: list[_TableColumn]) -> tuple[str, list[_TableColumn]] | None:
    """The largest type in which the table fits, with its widest text wrapped if need be."""
    widest = max(columns, key=lambda column: column.width * (not column.numeric))
    for size, (factor, gap) in _SIZES.items():
        excess = sum(column.width + gap for column in columns) - gap - _LINE * factor
        if excess <= 0:
            return size, columns
        least = _NARROWEST if size != [*_SIZES][-1] else _NARROWEST / 1.5
        if not widest.numeric and widest.width - excess >= least:
            return size, [x.within(x.width - excess) if x is widest else x for x in columns]
    return None


def _width_left(columns: Sequence[_TableColumn]) -> float:
    return _LINE - sum(column.width + _GAP for column in columns)


def _tabular(columns: Sequence[_TableColumn], rows: Iterable[int], size: str) -> str:
    header, *body = (" & ".join(c.cell(row) for c in columns) + r" \\" for row in (0, *rows))
    return "\n".join(
        [
            rf"\smallskip\begin{{center}}{size}\setlength{{\tabcolsep}}{{{_SIZES[size][1] / 4}em}}",
            rf"\begin{{tabular}}{{@{{}}{''.join(column.kind for column in columns)}@{{}}}}",
            *(r"\toprule", header, r"\midrule", *body, r"\bottomrule"),
            *(r"\end{tabular}", r"\end{center}\smallskip"),
        ]
    )
