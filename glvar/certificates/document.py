"""The certificate as data, and as a JSON file."""

import json
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, cast

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import exact, exact_decimal, exact_text
from glvar.carpets.reading import NumberReader
from glvar.carpets.system import with_notes
from glvar.display import Result
from glvar.errors import InputError
from glvar.formats.files import PathLike, read_text, write_atomically
from glvar.formats.schema import FORMAT_VERSION, from_dict, of_the_set, require_version
from glvar.formats.structured import parse_json

STAGES_VERSION = 2  # a certificate for Theorem 3.1 stays at version 1, which every release reads


class _Document(Result, ABC):
    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The file's content."""

    def save(self, path: PathLike) -> None:
        content = (json.dumps(self.to_dict(), indent=1) + "\n").encode()
        if len(content) > limits.CERTIFICATE_BYTES:
            raise InputError(
                f"the certificate would pass the limit of {limits.CERTIFICATE_BYTES // 2**20} MiB"
            )
        write_atomically(path, content)


@dataclass(frozen=True)
class Certificate(_Document):
    """The claim lower ≤ max f ≤ upper at θ, with the witness (v, w, t)."""

    carpet: Carpet
    theta: Fraction
    v: tuple[Fraction, ...] = field(repr=False)
    w: tuple[Fraction, ...] = field(repr=False)
    t: Fraction = field(repr=False)
    lower: Fraction
    upper: Fraction

    def to_dict(self) -> dict[str, Any]:
        return {
            "format_version": FORMAT_VERSION,
            "carpet": of_the_set(self.carpet.to_dict()),
            "theta": exact_text(self.theta),
            "v": [exact_text(weight) for weight in self.v],
            "w": [exact_text(weight) for weight in self.w],
            "t": exact_text(self.t),
            "lower": exact_decimal(self.lower),
            "upper": exact_decimal(self.upper),
        }


@dataclass(frozen=True)
class Piece:
    """So many letters, per unit of log(1/r), with these frequencies."""

    length: Fraction
    weights: tuple[Fraction, ...]


@dataclass(frozen=True)
class StageCertificate(_Document):
    """The claim lower ≤ the stage programs' maximum ≤ upper at θ.

    The witness is a path, and each order's name with its multipliers.
    """

    carpet: Carpet
    theta: Fraction
    path: tuple[Piece, ...] = field(repr=False)
    multipliers: tuple[tuple[str, tuple[Fraction, ...]], ...] = field(repr=False)
    lower: Fraction
    upper: Fraction

    def to_dict(self) -> dict[str, Any]:
        return {
            "format_version": STAGES_VERSION,
            "carpet": of_the_set(self.carpet.to_dict()),
            "theta": exact_text(self.theta),
            "path": [
                {"length": exact_text(piece.length), "weights": [*map(exact_text, piece.weights)]}
                for piece in self.path
            ],
            "orders": [
                {"order": order, "multipliers": [*map(exact_text, mu)]}
                for order, mu in self.multipliers
            ],
            "lower": exact_decimal(self.lower),
            "upper": exact_decimal(self.upper),
        }


def read_certificate(path: PathLike) -> Certificate | StageCertificate:
    """Read a certificate, checking its form and its carpet but none of its claims."""
    notes: list[str] = []
    try:
        data = parse_json(read_text(Path(path), limits.CERTIFICATE_BYTES, notes))
        if not isinstance(data, dict):
            raise InputError("is not a certificate, which is a JSON object")
        keys = "format_version", "carpet", "theta", "lower", "upper"
        version, described, *_ = _fields(data, *keys)
        staged = require_version(version, STAGES_VERSION) == STAGES_VERSION
        theta, lower, upper = (exact(data[key], key) for key in keys[2:])
        reader = NumberReader()
        if staged:
            pieces, orders = _fields(data, "path", "orders")
            witness = _stage_witness(pieces, orders, reader)
            carpet = with_notes(from_dict(described), notes)
            return StageCertificate(carpet, theta, *witness, lower, upper)
        v, w, t = _fields(data, "v", "w", "t")
        v, w, t = reader.numbers(v, "v"), reader.numbers(w, "w"), exact(t, "t")
        return Certificate(with_notes(from_dict(described), notes), theta, v, w, t, lower, upper)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _fields(data: object, *keys: str) -> list[Any]:
    for key in keys:
        if not isinstance(data, dict) or key not in data:
            raise InputError(f"is not a whole certificate: it lacks the key '{key}'")
    return [cast(dict[str, Any], data)[key] for key in keys]


def _stage_witness(
    path: object, orders: object, reader: NumberReader
) -> tuple[tuple[Piece, ...], tuple[tuple[str, tuple[Fraction, ...]], ...]]:
    pieces = [_fields(piece, "length", "weights") for piece in _list(path, "path")]
    limits.require_between("the number of pieces in the path", len(pieces), 0, limits.PIECES)
    named = [_fields(order, "order", "multipliers") for order in _list(orders, "orders")]
    if not all(isinstance(name, str) for name, _ in named):
        raise InputError("each 'order' must be text, such as 'yR xR yr xr'")
    if len(dict(named)) < len(named):
        raise InputError("an order is listed twice")
    return (
        tuple(Piece(exact(length, "length"), reader.numbers(w, "weights")) for length, w in pieces),
        tuple((name, reader.numbers(mu, "multipliers")) for name, mu in named),
    )


def _list(value: object, key: str) -> list[object]:
    if not isinstance(value, list):
        raise InputError(f"'{key}' must be a list")
    return value
