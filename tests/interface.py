"""The public interface as a flat list of facts. A release's list is kept under tests/stored."""

import contextlib
import dataclasses
import inspect
import io
import json
import sys
import tempfile

import typer

import glvar
from glvar import cli

COMMANDS = [
    "spectrum figure-1 --theta 0.5",
    "spectrum plateau --theta 0.5 --theta 0.8",
    "dimensions figure-1",
    "hausdorff figure-1",
    "transitions six-transitions",
    "measures figure-1 --theta 0.5",
    "measures plateau --theta 0.5",
    "certify figure-1 --theta 0.5 -o c.json",
    "verify c.json",
    "count figure-1 --theta 0.5 --depth 4",
    "survey --random 1 --jobs 1 --points 0 -o s.jsonl",
    "examples",
    "lower figure-1 --theta 0.5",
    "intermediate figure-1 --theta 0.5",
    "profile figure-1 --theta 0.5",
    "compare figure-1 two-by-three",
    "transitions sponge",
    "certify sponge --theta 0.5 --digits 5",
    "bernoulli anttila --theta 0.5",
    "multifractal fraser --q 2",
    "hausdorff sponge",
    "transitions two-by-three --curve lower",
]


def describe():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return sorted({*calls(), *results(), *flags(), *outputs()})


def calls():
    named = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (glvar, glvar.duality, glvar.variational, glvar.plots)
        for name in module.__all__
    }
    for owner in glvar.Carpet, glvar.variational.FractionalProgram:
        named |= {f"{owner.__name__}.{n}": getattr(owner, n) for n in dir(owner) if n[0] != "_"}
    for name, found in named.items():
        yield name
        if callable(found) and not (inspect.isclass(found) and issubclass(found, Exception)):
            for place, p in enumerate(inspect.signature(found).parameters.values()):
                # A parameter may gain a default, but not lose or change one.
                for default in {"", "" if p.default is p.empty else f"={p.default!r}"}:
                    yield f"{name}({'*' if p.kind is p.KEYWORD_ONLY else place}: {p.name}{default})"


def results():
    carpet, plateau = glvar.load("figure-1"), glvar.load("plateau")
    best, certificate = glvar.solve(carpet, 0.5), glvar.certify(carpet, 0.5)
    for name, found in {
        "load": carpet,
        "solve": best,
        "solve by stages": glvar.solve(plateau, 0.5),
        "spectrum": glvar.spectrum(plateau, [0.5, 0.8]),
        "dimensions": glvar.dimensions(carpet),
        "transitions": glvar.transitions(carpet),
        "measures": glvar.measures(carpet, 0.5),
        "measures by stages": glvar.measures(plateau, 0.5),
        "hausdorff": glvar.hausdorff(carpet),
        "verify": glvar.verify(certificate),
        "count": glvar.count(carpet, 0.5, depth=4),
        "check": glvar.duality.check(carpet, best),
        "profile": glvar.profile(carpet, 0.5),
        "lower_spectrum": glvar.lower_spectrum(carpet, 0.5),
        "intermediate": glvar.intermediate(carpet, 0.5),
        "bernoulli": glvar.bernoulli("anttila", 0.5),
        "multifractal": glvar.multifractal("fraser", 2),
        "parametric": glvar.duality.parametric(carpet, 0.5),
    }.items():
        yield from keys(name, found)


def keys(path, value):
    if dataclasses.is_dataclass(value):
        value = {f.name: getattr(value, f.name) for f in dataclasses.fields(value)}
    if isinstance(value, dict):
        for key, item in value.items():
            if not key.startswith("_"):
                yield f"{path}.{key}"
                yield from keys(f"{path}.{key}", item)
    elif isinstance(value, list | tuple) and value:
        yield from keys(f"{path}[]", value[0])


def flags():
    app = inspect.getmodule(cli.main).app
    for name, command in typer.main.get_command(app).commands.items():
        for option in command.params:
            yield from (f"glvar {name} {flag}" for flag in option.opts if flag.startswith("-"))


def outputs():
    for command in COMMANDS:
        yield from keys(f"json of {command}: ", json.loads(printed(command, "json")))
        header = printed(command, "csv").splitlines()[0].split(",")
        yield from (f"csv of {command}: {place} {key}" for place, key in enumerate(header))


def printed(command, form):
    before, sys.argv = sys.argv, ["glvar", *command.split(), "--format", form]
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        cli.main()
    sys.argv = before
    return out.getvalue()
