"""Text for LaTeX, in ASCII, that needs no package."""

import unicodedata

from glvar.display import printable

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
MATHEMATICS = (
    {chr(ord("α") + n): f"\\{name}" for n, name in enumerate(_GREEK.split())}
    | {"π": r"\pi", "ρ": r"\rho", "σ": r"\sigma", "τ": r"\tau", "φ": r"\phi", "χ": r"\chi"}
    | {
        "ψ": r"\psi",
        "ω": r"\omega",
        "Γ": r"\Gamma",
        "Λ": r"\Lambda",
        "∞": r"\infty",
        "≤": r"\le",
        "≥": r"\ge",
        "×": r"\times",
        "Σ": r"\sum",
        "∫": r"\int",
        "↦": r"\mapsto",
    }
    | {"−": "-", "·": r"\cdot", "±": r"\pm", "<": "<", ">": ">", "|": "|", "≈": r"\approx"}
)
_LETTERS = dict(zip("łŁøØßæÆœŒı", "l L o O ss ae AE oe OE i".split(), strict=True))  # noqa: SIM905
_IN_T1 = dict(zip("đĐðÐþÞ", ("dj", "DJ", "dh", "DH", "th", "TH"), strict=True))
_T1 = r"{\fontencoding{T1}\selectfont%s}"  # the default encoding lacks these, and the ogonek
_TEXT = (
    {char: f"\\{char}" for char in "#$%&_{}"}
    # Brackets and stars would be taken as arguments of the command that ends the row before.
    | {char: f"{{{char}}}" for char in "[]*`"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", '"': r"\texttt{\char34}"}
    | {"–": "--", "—": "---", "…": r"\dots{}", "‘": "{`}", "’": "'", "“": "{``}", "”": "''"}
    | {char: f"\\{macro}{{}}" for char, macro in _LETTERS.items()}
    | {char: _T1 % f"\\{macro}" for char, macro in _IN_T1.items()}
    | {char: f"${macro}$" for char, macro in MATHEMATICS.items()}
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0328",
        "`'^~=u.\"rHvdcck",
        strict=True,
    )
)
_LONGEST_RUN = 24  # of characters without a place to break the line


def escaped(text: str) -> str:
    r"""Text that LaTeX prints as it stands. A character that it lacks is given by its number.

    >>> print(escaped(r"50% \input{Łódź} 漢"))
    50\% \textbackslash{}input\{\L{}\'{o}d\'{z}\} U+6F22
    """
    words = []
    for word in unicodedata.normalize("NFC", printable(text)).split(" "):
        pieces = [_character(char) for char in word]
        is_long = len(word) + 5 * sum(piece.startswith("U+") for piece in pieces) > _LONGEST_RUN
        joined = (r"\allowbreak{}" * is_long).join(pieces)
        words.append(joined.replace("--", "-{}-").replace("--", "-{}-") if "--" in word else joined)
    return " ".join(words)


def _character(char: str) -> str:
    if char in _TEXT or char.isascii():
        return _TEXT.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if not (letter.isascii() and letter.isalpha() and set(marks) <= _ACCENTS.keys()):
        return f"U+{ord(char):04X}"
    for mark in marks:
        letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
    return _T1 % letter if r"\k{" in letter else letter
