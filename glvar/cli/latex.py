"""A report as LaTeX, in ASCII, for a document that loads booktabs and no other package."""

import re
import unicodedata

from glvar.cli.report import Report, Table
from glvar.display import printable

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
_MATHS = (
    {chr(ord("α") + n): f"\\{name}" for n, name in enumerate(_GREEK.split())}
    | {"π": r"\pi", "ρ": r"\rho", "σ": r"\sigma", "τ": r"\tau", "φ": r"\phi", "χ": r"\chi"}
    | {"ψ": r"\psi", "ω": r"\omega", "Γ": r"\Gamma", "≤": r"\le", "≥": r"\ge", "×": r"\times"}
    | {"−": "-", "·": r"\cdot", "±": r"\pm", "<": "<", ">": ">", "|": "|"}
)
_TEXT = (
    {char: f"\\{char}" for char in "#$%&_{}"}
    # Brackets and stars would be taken as arguments of the command that ends the row before.
    | {char: f"{{{char}}}" for char in "[]*`"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", '"': r"\texttt{\char34}"}
    | {"–": "--", "…": r"\dots{}", "ł": r"\l{}", "ø": r"\o{}", "ß": r"\ss{}"}
    | {char: f"${macro}$" for char, macro in _MATHS.items()}
)
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~.\"rHvc", strict=True)
)
_PHRASES = {"τ*": r"$\tau^*$", "θ_min": r"$\theta_{\min}$", "θ_max": r"$\theta_{\max}$"}
_PIECE = re.compile("|".join([*map(re.escape, _PHRASES), "-(?=-)", "."]))
_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?)(?:e([-+]\d+))?")


def escaped(text: str) -> str:
    r"""Text that LaTeX prints as it stands. A character that it lacks is given by its number.

    >>> print(escaped(r"50% \input{Barański} 漢"))
    50\% \textbackslash{}input\{Bara\'{n}ski\} U+6F22
    """

    def piece(found: re.Match[str]) -> str:
        char = found[0]
        if char == "-" and found.string.startswith("--", found.start()):
            return "-{}"
        if known := _PHRASES.get(char) or _TEXT.get(char):
            return known
        letter, *marks = list(unicodedata.normalize("NFD", char))
        if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
            return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
        return char if char.isascii() else f"U+{ord(char):04X}"

    return _PIECE.sub(piece, unicodedata.normalize("NFC", printable(text)))


def latex(report: Report) -> str:
    """Each table as a `tabular`, with the report's sentences as paragraphs around them."""
    blocks = [*report.blocks, *([f"FAILED: {report.failure}"] if report.failure else [])]
    parts = [_tabular(b) if isinstance(b, Table) else rf"\noindent {escaped(b)}" for b in blocks]
    return "\n\n".join([r"% Needs \usepackage{booktabs}", *parts])


def _tabular(table: Table) -> str:
    forms = [form for _, form in table.columns.values()]
    columns = [
        [escaped(heading), *map(_number if form else escaped, table.cells(heading))]
        for heading, form in zip(table.columns, forms, strict=True)
    ]
    header, *rows = (" & ".join(cells) + r" \\" for cells in zip(*columns, strict=True))
    opening = rf"\begin{{tabular}}{{{''.join('r' if form else 'l' for form in forms)}}}"
    lines = [opening, r"\toprule", header, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}"]
    return "\n".join([r"\begin{center}", *lines, r"\end{center}"])


def _number(cell: str) -> str:
    if (found := _NUMBER.fullmatch(cell)) is None:
        return "--" if cell == "-" else escaped(cell)
    digits, power = found.groups()
    if power is None:
        return f"${digits}$"
    return rf"${digits} \times 10^{{{int(power)}}}$" if float(digits) else "$0$"
