"""Three ways to say which words of maps may occur, each read into a graph."""

import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from glvar import limits
from glvar.carpets.graphs import Edge
from glvar.carpets.grids import whole_number
from glvar.carpets.reading import is_list, listed
from glvar.display import counted, printable, quoted
from glvar.errors import InputError

_LONGEST_NAME = 100  # characters


class Rule(NamedTuple):
    """A graph whose labels are the listed maps, from 0, and how a file states it."""

    vertices: list[str]
    edges: list[Edge]
    stored: dict[str, Any]  # the keys that stand beside the maps; none if each map has its ends


def by_edges(ends: Sequence[tuple[object, object]]) -> Rule:
    """From the names `from` and `to` of each map."""
    numbers: dict[str, int] = {}

    def vertex(name: object, where: str) -> int:
        if name is None or is_list(name) or isinstance(name, dict) or not str(name).strip():
            raise InputError(
                f"{where} must be the name of a vertex. In a graph every map needs one"
            )
        if len(text := str(name).strip()) > _LONGEST_NAME:
            raise InputError(f"{where} is longer than the limit of {_LONGEST_NAME} characters")
        return numbers.setdefault(text, len(numbers))

    edges = [
        Edge(vertex(start, f"map {m + 1}: 'from'"), vertex(end, f"map {m + 1}: 'to'"), m)
        for m, (start, end) in enumerate(ends)
    ]
    _refuse_a_misspelt_vertex(list(numbers), edges)
    return Rule(list(numbers), edges, {})


def _refuse_a_misspelt_vertex(names: list[str], edges: list[Edge]) -> None:
    """A vertex that no edge enters, or none leaves, would be dropped with its maps."""
    used = {edge.source for edge in edges} & {edge.target for edge in edges}
    folded = {_plainly(names[n]): names[n] for n in used}
    for n, name in enumerate(names):
        if n not in used and _plainly(name) in folded:
            raise InputError(
                f"the vertex {quoted(name)} lies on no cycle, and differs from "
                f"{quoted(folded[_plainly(name)])} only in its letter case or marks. Spell them "
                "alike, or give it another name"
            )


def _plainly(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def by_table(follows: object, count: int) -> Rule:
    """Row i says which maps may follow map i. A vertex is a row, so equal rows share one."""
    rows, table = listed(follows, "follows"), []
    for number, row in enumerate(rows, 1):
        where = f"follows, row {number}"
        entries = listed(row, where)
        if len(rows) != count or len(entries) != count:
            raise InputError(
                f"follows must have {counted(count, 'row')} of {count:,}, one for each listed map, "
                f"but it has {len(rows):,}, and row {number} has {len(entries):,}"
            )
        table.append(tuple(_zero_or_one(entry, where) for entry in entries))
    first = {row: m for m, row in reversed(list(enumerate(table)))}
    numbers = {row: n for n, row in enumerate(sorted(first, key=first.__getitem__))}
    _require_few_edges(sum(map(sum, numbers)))
    after = [numbers[row] for row in table]
    edges = [Edge(n, after[m], m) for row, n in numbers.items() for m in range(count) if row[m]]
    names = [f"after {first[row] + 1}" for row in numbers]
    return Rule(names, edges, {"follows": [list(row) for row in table]})


def _zero_or_one(entry: object, where: str) -> int:
    if (value := {"true": "1", "false": "0"}.get(text := str(entry).lower(), text)) in ("0", "1"):
        return int(value)
    if (number := whole_number(entry, where)) not in (0, 1):
        raise InputError(f"{where}: {quoted(entry)} is neither 0 nor 1")
    return number


def by_forbidden_words(forbidden: Any, count: int) -> Rule:
    """A vertex is the longest ending of the word so far that begins a forbidden word."""
    if not is_list(forbidden):
        raise InputError(f"forbidden must be a list of words, not {quoted(forbidden)}")
    words = [_word(word, f"forbidden word {n}", count) for n, word in enumerate(forbidden, 1)]
    limits.require_between("the length of all forbidden words", sum(map(len, words)), 0, 10_000)
    beginnings = sorted({(), *(word[:n] for word in words for n in range(len(word)))}, key=len)
    _require_few_edges(len(beginnings) * count)
    numbers, banned = {word: n for n, word in enumerate(beginnings)}, set(words)
    # After Aho and Corasick: a word that begins nothing goes where its longest such ending goes.
    steps: list[list[int | None]] = []
    fallback: dict[int, int | None] = {0: None}
    for n, word in enumerate(beginnings):
        shorter = fallback.get(n)
        row: list[int | None] = []
        for m in range(count):
            usual = 0 if not word else None if shorter is None else steps[shorter][m]
            longer = numbers.get((*word, m))
            if (*word, m) in banned or usual is None:
                row.append(None)
            elif longer is None:
                row.append(usual)
            else:
                fallback[longer] = usual
                row.append(longer)
        steps.append(row)
    edges = [
        Edge(n, to, m) for n, row in enumerate(steps) for m, to in enumerate(row) if to is not None
    ]
    names = [
        "after " + " ".join(str(m + 1) for m in word) if word else "start" for word in beginnings
    ]
    return Rule(names, edges, {"forbidden": [[m + 1 for m in word] for word in words]})


def _word(given: object, where: str, count: int) -> tuple[int, ...]:
    numbers = [whole_number(letter, where) for letter in listed(given, where)]
    for number in numbers:
        if not 1 <= number <= count:
            raise InputError(
                f"{where} has {quoted(number)}, but the maps are numbered from 1 to {count:,}"
            )
    return tuple(number - 1 for number in numbers)


def _require_few_edges(count: int) -> None:
    if count > limits.GRAPH_EDGES:
        raise InputError(f"the rule makes a graph past the limit of {limits.GRAPH_EDGES:,} edges")


def name_of(vertices: Sequence[str], subset: frozenset[int]) -> str:
    return printable(" or ".join(vertices[n] for n in sorted(subset)))
