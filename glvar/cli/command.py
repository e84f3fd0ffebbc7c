"""What every command does around its own work: read its carpets, and print its report.

A command's parameter of type `FractalSet` becomes a CARPET argument, with the options for reading
it. So does one of type `Carpet`, and the command then refuses any other kind of set.
One of type `Style` is filled in. A command that returns a `Report` gets --format and --digits.
"""

import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from inspect import Parameter, Signature, signature
from itertools import takewhile
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option
from typer.core import TyperCommand, TyperGroup

from glvar import limits
from glvar.blocks import DIGITS, Style
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import exact
from glvar.carpets.sets import FractalSet, sense_of
from glvar.cli.output import emit, say
from glvar.cli.report import Format, Report
from glvar.errors import ADVICE, InputError, SolveError
from glvar.formats.loading import as_carpet, load
from glvar.formats.theta import one_or_several

_MOST_DIGITS = 15  # a float has no more
_HELP = "A TOML, JSON, CSV, text or .ifs file, or a built-in name."
_ARGUMENTS: dict[object, object] = {
    Carpet: Annotated[str, Argument(metavar="CARPET", help=_HELP)],
    FractalSet: Annotated[str, Argument(metavar="CARPET", help=_HELP)],
    Carpet | None: Annotated[str | None, Argument(metavar="[CARPET]", help=_HELP)],
    list[FractalSet]: Annotated[list[str], Argument(metavar="CARPET...", help=_HELP)],
}


def _option(name: str, kind: Any, default: object, flag: str, **settings: Any) -> Parameter:
    annotation = Annotated[kind, Option(flag, **settings)]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _reading(name: str, kind: Any, default: object, text: str, metavar: str | None) -> Parameter:
    panel = "Reading the carpet"
    return _option(
        name, kind, default, f"--{name}", help=text, metavar=metavar, rich_help_panel=panel
    )


_READING = (
    _reading("entry", list[str] | None, None, "An .ifs file's entry, by name or number.", "NAME"),
    _reading("snap", str | None, None, "Take the simplest fraction this near each decimal.", "TOL"),
    _reading("rescale", bool, False, "Move the system onto the unit square.", None),
)
_FORMAT = _option(
    "form", Format, Format.table, "--format", case_sensitive=False, help="How to print the result."
)
_DIGITS = _option(
    "decimals",
    int | None,
    None,
    "--digits",
    metavar="N",
    help=f"Decimals in a table; by default {DIGITS}.",
)
_ONLY = _option(
    "only", int | None, None, "--only", metavar="N", help="Print the N-th table, and nothing else."
)


def without_values_for_flags(parameters: list[Any]) -> list[Any]:
    """Some versions of Typer show <bool> after a flag in the help, although it takes no value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class Commands(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return without_values_for_flags(super().get_params(ctx))


class Command(TyperCommand):
    """Notes an option that takes one value and is given several, of which Click keeps the last."""

    def get_params(self, ctx: Any) -> list[Any]:
        return without_values_for_flags(super().get_params(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = takewhile(lambda word: word != "--", args)
        given = Counter(word.partition("=")[0] if word[:2] == "--" else word[:2] for word in words)
        for option in self.params:
            single = not (option.multiple or getattr(option, "is_flag", True))
            if single and (times := sum(given[flag] for flag in option.opts)) > 1:
                say(f"note: {option.opts[0]} was given {times} times, and only the last was used")
        return super().parse_args(ctx, args)


def command(body: Callable[..., Report | None]) -> Callable[..., None]:
    declared = signature(body)
    kinds = {p.name: p.annotation for p in declared.parameters.values()}
    carpets = [name for name, kind in kinds.items() if kind in _ARGUMENTS]

    def run(
        form: Format = Format.table,
        decimals: int | None = None,
        only: int | None = None,
        **given: Any,
    ) -> None:
        style = _style(form, decimals, given)
        given |= {name: style for name, kind in kinds.items() if kind is Style}
        with nullcontext() if "port" in kinds else _progress(body.__name__):
            if carpets:
                given |= _loaded(
                    {name: given[name] for name in carpets if given[name] is not None},
                    *(given.pop(p.name) for p in _READING),
                )
            for name in carpets:
                if kinds[name] in (Carpet, Carpet | None) and given[name] is not None:
                    as_carpet(given[name], f"command {body.__name__}")
            try:
                report = body(**given, **({"form": form} if "form" in kinds else {}))
            except SolveError as error:
                if "solver" in kinds and str(error).endswith(ADVICE):
                    raise SolveError(f"{error}, or another --solver") from None
                raise
        if report and carpets and isinstance(first := given[carpets[0]], FractalSet):
            report = report.holding(sense_of(first))
        if report and only is not None:
            if (report.form or form) in (Format.json, Format.csv):
                say("note: --only was not used: it is for the formats table and latex")
            else:
                report = report.with_one_table(only)
        if report:
            emit(report, report.form or form, style)

    own = [p for p in declared.parameters.values() if p.annotation not in (Style, Format)]
    shown = [p.replace(annotation=_ARGUMENTS.get(p.annotation, p.annotation)) for p in own]
    if declared.return_annotation is Report:
        shown += [_FORMAT, _ONLY] if "digits" in kinds else [_FORMAT, _DIGITS, _ONLY]
    shown += _READING if carpets else ()
    run.__dict__["__signature__"] = Signature(shown)
    run.__annotations__ = {p.name: p.annotation for p in shown}
    run.__doc__ = body.__doc__
    return run


def _progress(name: str) -> AbstractContextManager[None]:
    if not sys.stderr.isatty():
        return nullcontext()
    from glvar.cli.bars import progress_bars

    return progress_bars(name)


def _style(form: Format, digits: int | None, given: Mapping[str, Any]) -> Style:
    if digits is not None:
        limits.require_between("digits", digits, 1, _MOST_DIGITS)
        if form in (Format.json, Format.csv):
            say(f"note: --digits was not used: {form.upper()} has every digit")
    typed = {}
    for name in "theta", "q":
        for text in one_or_several(given.get(name) or "", name):
            with suppress(InputError, OverflowError):  # the command says what is wrong with it
                typed[float(exact(text))] = str(text).strip()
    return Style(digits, typed)


def _loaded(
    arguments: Mapping[str, str | list[str]],
    entries: list[str] | None,
    snap: str | None,
    rescale: bool,
) -> dict[str, FractalSet | list[FractalSet]]:
    sources = [
        str(source) for given in arguments.values() for source in one_or_several(given, "CARPET")
    ]
    carpets = [
        load(source, entry=entry, snap=snap, rescale=rescale)
        for source, entry in zip(sources, _entries(sources, entries or []), strict=True)
    ]
    notes = [note for carpet in carpets for note in carpet.notes]
    for flag, given, words in (
        ("--snap", snap, "snapped"),
        ("--rescale", rescale, ("rescaled", "the attractor")),
    ):
        if given and not any(note.startswith(words) for note in notes):
            notes.append(f"{flag} changed nothing")
    for note in notes:
        say(f"note: {note}")
    rest = iter(carpets)
    return {
        name: next(rest) if isinstance(given, str) else list(rest)
        for name, given in arguments.items()
    }


def _entries(sources: Sequence[str], entries: Sequence[str]) -> list[str | None]:
    """The entry of each source. Of several sources, the .ifs files take the entries in turn."""
    if len(sources) == 1 or not entries:
        if len(entries) > 1:
            say(f"note: --entry was given {len(entries)} times, and only the last was used")
        return [entries[-1] if entries else None] * len(sources)
    is_collection = [Path(source).suffix.lower() == ".ifs" for source in sources]
    if sum(is_collection) != len(entries):
        raise InputError("give --entry once for each .ifs file, in the order of the files")
    chosen = iter(entries)
    return [next(chosen) if wanted else None for wanted in is_collection]
