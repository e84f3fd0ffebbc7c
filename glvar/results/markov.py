"""The words and Markov measures of a sofic carpet, as tables for people."""

from collections.abc import Iterable, Sequence

from glvar.blocks import WEIGHT, Advice, Table, Verbatim
from glvar.display import present
from glvar.results.measures import MarkovMeasure, MarkovStep
from glvar.results.weights import MOST_SHOWN

_COLUMNS = {
    "position": ("position", "d"),
    "column": ("column", "d"),
    "from": ("source", ""),
    "map": ("map", "d"),
    "to": ("target", ""),
    "probability": ("probability", WEIGHT),
    "weight": ("weight", WEIGHT),
}


def spelt(word: Sequence[int]) -> str:
    """The columns in a row, with spaces if any has two digits.

    >>> spelt([1, 1, 2]), spelt([1, 12]), spelt([12])
    ('112', '1 12', '(12)')
    """
    if len(word) == 1 and word[0] > 9:
        return f"({word[0]})"
    return (" " if max(word) > 9 else "").join(map(str, word))


def markov_tables(measures: Iterable[MarkovMeasure] | None) -> list[str | Table]:
    blocks: list[str | Table] = []
    for measure in measures or ():
        blocks += [
            f"Over the periodic word of columns {spelt(measure.word)}, w has the share "
            f"{measure.share:.6f}, and is this Markov measure.",
            Table(_COLUMNS, [_row(step) for step in measure.steps[:MOST_SHOWN]]),
        ]
        if hidden := measure.steps[MOST_SHOWN:]:
            blocks += [
                f"{len(hidden):,} more steps are left out.",
                Advice("--format json has all."),
            ]
    return blocks


def _row(step: MarkovStep) -> dict[str, object]:
    return present(step) | {"source": Verbatim(step.source), "target": Verbatim(step.target)}
