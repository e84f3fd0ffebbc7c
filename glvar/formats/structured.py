"""TOML and JSON text as plain data. Decimals stay text, so that they stay exact."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import log10
from typing import Any

import tomli

from glvar import limits
from glvar.display import quoted
from glvar.errors import InputError

_DEEP_BRACKETS = re.compile(rf"[\[{{](?:[^\[\]{{}}]*+[\[{{]){{{limits.NESTING}}}")
_DEEP_KEY = re.compile(rf"\.(?:[ \t]*+[\w\"'-]++[ \t]*+\.){{{limits.NESTING}}}")
_HEX_DIGITS = int(limits.DIGITS / log10(16))
_LONG_NUMBER = re.compile(
    rf"(?<![0-9_])[0-9_]{{{limits.DIGITS + 2}}}|0x[0-9a-fA-F_]{{{_HEX_DIGITS + 2}}}"
)
# Strings and comments. One that is not closed runs as far as it can, so that the search is linear.
_JSON_TEXT = re.compile(r'("(?:[^"\\\n]++|\\.)*+"?)')
_TOML_TEXT = re.compile(
    r'("""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?|#.*)"
)
_NO_BREAK = "\u00a0"  # as in text pasted from a web page
_TOO_DEEP = f"is nested deeper than the limit of {limits.NESTING} levels"


def parse_json(text: str) -> Any:
    text = _with_plain_spaces(text, _JSON_TEXT)
    with _guarded(text, _JSON_TEXT.sub('""', text)):
        try:
            return json.loads(
                text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique
            )
        except json.JSONDecodeError as error:
            raise _syntax_error("JSON", str(error), text, error.lineno) from None


def parse_toml(text: str) -> Any:
    text = _with_plain_spaces(text, _TOML_TEXT)
    syntax = _TOML_TEXT.sub('""', text)
    with _guarded(text, syntax):
        if _DEEP_KEY.search(syntax):
            raise InputError(_TOO_DEEP)
        if _LONG_NUMBER.search(syntax):
            raise InputError(f"has a number past the limit of {limits.DIGITS:,} digits")
        try:
            return tomli.loads(text, parse_float=lambda number: number.replace("_", ""))
        except tomli.TOMLDecodeError as error:
            line = re.search(r"at line (\d+)", str(error))
            raise _syntax_error("TOML", str(error), text, int(line[1]) if line else 0) from None


def _with_plain_spaces(text: str, strings: re.Pattern[str]) -> str:
    """No-break spaces become plain ones, except in the user's own text."""
    if _NO_BREAK not in text:
        return text
    pieces = strings.split(text)
    pieces[::2] = [piece.replace(_NO_BREAK, " ") for piece in pieces[::2]]
    return "".join(pieces)


@contextmanager
def _guarded(text: str, syntax: str) -> Iterator[None]:
    """Refuse what would keep a parser busy for long. `syntax` lacks the strings and comments."""
    if _DEEP_BRACKETS.search(syntax):
        raise InputError(_TOO_DEEP)
    # A map costs one comma as a height or a cell, two with a count, and more in a certificate.
    lower = text.lower()
    scales = lower.count("scale") + lower.count("matrix")
    commas = 8 if scales else 1 + ("counts" in lower) + 2 * ("upper" in lower)
    maps = (syntax.count(",") - 2 * syntax.count("]")) // commas
    limits.require_few_maps(max(maps, scales, lower.count("width")) - 10)
    del lower
    try:
        yield
    except RecursionError:
        raise InputError(_TOO_DEEP) from None


def _unique(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {quoted(key)} appears twice")
        table[key] = value
    return table


def _syntax_error(language: str, problem: str, text: str, number: int) -> InputError:
    line = text.split("\n", number)[number - 1][:200].strip() if number else ""
    hint = ""
    if re.search("[“”‘’]", line):
        hint = ". Use straight quotes"
    elif re.search(r"[=\[,:]\s*[-−\d.]+\s*[/^]", line):
        hint = '. Put fractions and powers in quotes, like "1/3"'
    elif language == "JSON" and re.search(r",\s*[\]}]|^\s*(//|#)", text[:100_000], re.MULTILINE):
        hint = ". JSON allows no comments, and no comma after a last item"
    shown = f", at {quoted(line)}" if line else ""
    return InputError(f"is not valid {language}: {problem[:200]}{shown}{hint}")
