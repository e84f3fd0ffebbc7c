"""The certificate as data, and the content of its JSON file."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.carpets.numbers import exact_decimal, exact_text
from glvar.carpets.operations import rounding_notes
from glvar.display import Result
from glvar.errors import InputError
from glvar.formats.files import PathLike, write_atomically
from glvar.formats.schema import FORMAT_VERSION, of_the_set

Enclosure = tuple[Fraction, Fraction]

CLAIMS_VERSION = 3
STAGES_VERSION = 2  # a certificate for Theorem 3.1 stays at version 1, which every release reads


def file_content(data: dict[str, Any]) -> bytes:
    return (json.dumps(data, indent=1) + "\n").encode()


class _Document(Result, ABC):
    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The file's content."""

    def save(self, path: PathLike) -> None:
        content = file_content(self.to_dict())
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
            **_described(self.carpet),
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
            **_described(self.carpet),
            "theta": exact_text(self.theta),
            "path": _pieces(self.path),
            "orders": [
                {"order": order, "multipliers": [*map(exact_text, mu)]}
                for order, mu in self.multipliers
            ],
            "lower": exact_decimal(self.lower),
            "upper": exact_decimal(self.upper),
        }


@dataclass(frozen=True)
class DimensionCertificate(_Document):
    """An enclosure for each of "lower", "box" and "assouad". It needs no witness."""

    carpet: Carpet
    bounds: dict[str, Enclosure]

    def to_dict(self) -> dict[str, Any]:
        return _claim("dimensions", self.carpet, bounds=_bounds(self.bounds), witness={})


@dataclass(frozen=True)
class ShapeCertificate(_Document):
    """All the transitions, each with its order; and intervals that are "convex" or "concave"."""

    carpet: Carpet
    transitions: tuple[tuple[Enclosure, int], ...]
    curvature: tuple[tuple[Enclosure, str], ...]

    def to_dict(self) -> dict[str, Any]:
        transitions = [
            {"theta": _texts(theta), "order": order} for theta, order in self.transitions
        ]
        curvature = [{"theta": _texts(theta), "shape": shape} for theta, shape in self.curvature]
        return _claim(
            "shape", self.carpet, transitions=transitions, curvature=curvature, witness={}
        )


@dataclass(frozen=True)
class Cell:
    """A range for each coordinate of the state after the first, which is 1.

    It has the exponents `t` of those coordinates; or if it holds no state, a `normal`.
    """

    ranges: tuple[Enclosure, ...]
    t: tuple[Fraction, ...] = ()
    normal: tuple[Fraction, ...] | None = None

    def to_dict(self) -> dict[str, Any]:
        proof = {"t": _texts(self.t)} if self.normal is None else {"normal": _texts(self.normal)}
        return {"ranges": [*map(_texts, self.ranges)], **proof}


@dataclass(frozen=True)
class HausdorffCertificate(_Document):
    """`bounds` encloses max D as "bernoulli", and the dimension of a `cycle`, if there is one."""

    carpet: Carpet
    bounds: dict[str, Enclosure]
    weights: tuple[Fraction, ...] = field(repr=False)
    cells: tuple[Cell, ...] = field(repr=False)
    cycle: tuple[Piece, ...] = field(repr=False, default=())
    factor: Fraction = field(repr=False, default=Fraction(1))

    @property
    def gap(self) -> Fraction:
        """By at least so much the cycle is above every Bernoulli measure; or else 0."""
        excess = self.bounds["cycle"][0] - self.bounds["bernoulli"][1] if self.cycle else 0
        return Fraction(max(excess, 0))

    def to_dict(self) -> dict[str, Any]:
        witness: dict[str, Any] = {
            "weights": _texts(self.weights),
            "cells": [cell.to_dict() for cell in self.cells],
        }
        if self.cycle:
            witness["cycle"] = {"factor": exact_decimal(self.factor), "pieces": _pieces(self.cycle)}
        return _claim("hausdorff", self.carpet, bounds=_bounds(self.bounds), witness=witness)


AnyCertificate = (
    Certificate | StageCertificate | DimensionCertificate | ShapeCertificate | HausdorffCertificate
)


def _claim(name: str, carpet: Carpet, **fields: object) -> dict[str, Any]:
    return {"format_version": CLAIMS_VERSION, "claim": name, **_described(carpet), **fields}


def _described(carpet: Carpet) -> dict[str, Any]:
    """The carpet; and if a number was rounded on the way in, the notes that say so."""
    notes = list(rounding_notes(carpet))
    return {"carpet": of_the_set(carpet.to_dict())} | ({"notes": notes} if notes else {})


def _texts(numbers: Iterable[Fraction]) -> list[str]:
    return [exact_decimal(number) for number in numbers]


def _bounds(bounds: dict[str, Enclosure]) -> dict[str, list[str]]:
    return {name: _texts(ends) for name, ends in bounds.items()}


def _pieces(path: Iterable[Piece]) -> list[dict[str, Any]]:
    return [
        {"length": exact_text(p.length), "weights": [*map(exact_text, p.weights)]} for p in path
    ]
