"""Reading a certificate's file. Its form and its carpet are checked, but none of its claims."""

from fractions import Fraction
from pathlib import Path
from typing import Any, cast

from glvar import limits
from glvar.carpets.irrationals import is_about_rounding
from glvar.carpets.numbers import exact
from glvar.carpets.reading import NumberReader
from glvar.carpets.sets import with_notes
from glvar.certificates.document import (
    CLAIMS_VERSION,
    STAGES_VERSION,
    AnyCertificate,
    Cell,
    Certificate,
    DimensionCertificate,
    Enclosure,
    HausdorffCertificate,
    Piece,
    ShapeCertificate,
    StageCertificate,
)
from glvar.choices import require_one_of
from glvar.display import quoted
from glvar.errors import InputError
from glvar.formats.files import PathLike, read_text
from glvar.formats.loading import as_carpet
from glvar.formats.schema import from_dict, require_version
from glvar.formats.structured import parse_json

_MOST_NOTES, _LONGEST_NOTE = 250, 300
_LONGEST = 200  # bits, of a number in a cell or a cycle; sums of longer ones could take hours


def read_certificate(path: PathLike) -> AnyCertificate:
    notes: list[str] = []
    try:
        data = parse_json(read_text(Path(path), limits.CERTIFICATE_BYTES, notes))
        if not isinstance(data, dict):
            raise InputError("is not a certificate, which is a JSON object")
        given, described = _fields(data, "format_version", "carpet")
        version = require_version(given, CLAIMS_VERSION)
        if version == CLAIMS_VERSION:
            (claim,) = _fields(data, "claim")
            require_one_of("'claim'", claim, _CLAIMS)
            kind, read = _CLAIMS[claim]
        else:
            kind, read = (
                (StageCertificate, _stages)
                if version == STAGES_VERSION
                else (Certificate, _theorem)
            )
        fields = read(data)
        if isinstance(stored := data.get("notes"), list):
            texts = (note[:_LONGEST_NOTE] for note in stored[:_MOST_NOTES] if isinstance(note, str))
            notes += filter(is_about_rounding, texts)
        carpet = as_carpet(from_dict(described), "certificate")
        return cast(AnyCertificate, kind(with_notes(carpet, notes), *fields))
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _theorem(data: object) -> tuple[Any, ...]:
    theta, t, lower, upper = _numbers(data, "theta", "t", "lower", "upper")
    (v, w), reader = _fields(data, "v", "w"), NumberReader()
    return theta, reader.numbers(v, "v"), reader.numbers(w, "w"), t, lower, upper


def _stages(data: object) -> tuple[Any, ...]:
    theta, lower, upper = _numbers(data, "theta", "lower", "upper")
    named = [_fields(order, "order", "multipliers") for order in _list(data, "orders", 1000)]
    if not all(isinstance(name, str) for name, _ in named):
        raise InputError("each 'order' must be text, such as 'yR xR yr xr'")
    if len(dict(named)) < len(named):
        raise InputError("an order is listed twice")
    multipliers = tuple((name, NumberReader().numbers(mu, "multipliers")) for name, mu in named)
    return theta, _pieces(data, "path"), multipliers, lower, upper


def _dimensions(data: object) -> tuple[Any, ...]:
    return (_bounds(data, "lower", "box", "assouad"),)


def _shape(data: object) -> tuple[Any, ...]:
    transitions = [_fields(x, "theta", "order") for x in _list(data, "transitions", limits.CELLS)]
    curvature = [_fields(x, "theta", "shape") for x in _list(data, "curvature", limits.CELLS)]
    if any(exact(order, "order").denominator != 1 for _, order in transitions):
        raise InputError("each 'order' must be a whole number")
    if any(shape not in ("convex", "concave") for _, shape in curvature):
        raise InputError("each 'shape' must be 'convex' or 'concave'")
    return (
        tuple((_enclosure(theta, "theta"), int(exact(order))) for theta, order in transitions),
        tuple((_enclosure(theta, "theta"), shape) for theta, shape in curvature),
    )


def _hausdorff(data: object) -> tuple[Any, ...]:
    (witness,) = _fields(data, "witness")
    weights = NumberReader().numbers(_fields(witness, "weights")[0], "weights")
    cells = tuple(map(_cell, _list(witness, "cells", limits.CELLS)))
    if (cycle := witness.get("cycle")) is None:
        return _bounds(data, "bernoulli"), weights, cells
    if not (pieces := _pieces(cycle, "pieces")):
        raise InputError("a cycle needs at least one piece")
    return _bounds(data, "bernoulli", "cycle"), weights, cells, pieces, *_numbers(cycle, "factor")


def _cell(data: object) -> Cell:
    ranges = tuple(_enclosure(pair, "ranges") for pair in _list(data, "ranges", 3))
    key = "normal" if "normal" in cast(dict[str, Any], data) else "t"
    numbers = tuple(exact(x, key) for x in _list(data, key, 4))
    if any(
        max(map(int.bit_length, x.as_integer_ratio())) > _LONGEST
        for x in (*numbers, *sum(ranges, ()))
    ):
        raise InputError(f"a number in a cell is past the limit of {_LONGEST} bits")
    return Cell(ranges, numbers) if key == "t" else Cell(ranges, normal=numbers)


def _pieces(data: object, key: str) -> tuple[Piece, ...]:
    reader = NumberReader()
    pieces = [_fields(piece, "length", "weights") for piece in _list(data, key, limits.PIECES)]
    return tuple(
        Piece(exact(length, "length"), reader.numbers(w, "weights")) for length, w in pieces
    )


def _bounds(data: object, *names: str) -> dict[str, Enclosure]:
    (bounds,) = _fields(data, "bounds")
    found = dict(zip(names, map(_enclosure, _fields(bounds, *names), names), strict=True))
    for name in bounds.keys() - found.keys():  # a reader would take it for proved
        raise InputError(f"'bounds' has {quoted(name)}, for which there is no witness")
    return found


def _enclosure(pair: object, what: str) -> Enclosure:
    if not isinstance(pair, list) or len(pair) != 2:
        raise InputError(f"'{what}' must be a pair of numbers")
    return exact(pair[0], what), exact(pair[1], what)


def _numbers(data: object, *keys: str) -> list[Fraction]:
    return list(map(exact, _fields(data, *keys), keys))


def _list(data: object, key: str, most: int) -> list[object]:
    (value,) = _fields(data, key)
    if not isinstance(value, list):
        raise InputError(f"'{key}' must be a list")
    limits.require_between(f"the length of '{key}'", len(value), 0, most)
    return value


def _fields(data: object, *keys: str) -> list[Any]:
    for key in keys:
        if not isinstance(data, dict) or key not in data:
            raise InputError(f"is not a whole certificate: it lacks the key '{key}'")
    return [cast(dict[str, Any], data)[key] for key in keys]


_CLAIMS: dict[str, tuple[Any, Any]] = {
    "dimensions": (DimensionCertificate, _dimensions),
    "shape": (ShapeCertificate, _shape),
    "hausdorff": (HausdorffCertificate, _hausdorff),
}
