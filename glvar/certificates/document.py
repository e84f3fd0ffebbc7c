"""The certificate as data, and as a JSON file."""

import json
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from glvar import limits
from glvar.display import Result
from glvar.errors import InputError
from glvar.formats.files import PathLike, read_text, write_atomically
from glvar.formats.schema import FORMAT_VERSION, from_dict, require_version
from glvar.formats.structured import parse_json
from glvar.geometry.carpet import Carpet, with_notes
from glvar.geometry.numbers import exact, exact_decimal, exact_text
from glvar.geometry.reading import NumberReader

_KEYS = ("format_version", "carpet", "theta", "v", "w", "t", "lower", "upper")


@dataclass(frozen=True)
class Certificate(Result):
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
            "carpet": self.carpet.to_dict(),
            "theta": exact_text(self.theta),
            "v": [exact_text(weight) for weight in self.v],
            "w": [exact_text(weight) for weight in self.w],
            "t": exact_text(self.t),
            "lower": exact_decimal(self.lower),
            "upper": exact_decimal(self.upper),
        }

    def save(self, path: PathLike) -> None:
        content = (json.dumps(self.to_dict(), indent=1) + "\n").encode()
        if len(content) > limits.CERTIFICATE_BYTES:
            raise InputError(
                f"the certificate would pass the limit of {limits.CERTIFICATE_BYTES // 2**20} MiB"
            )
        write_atomically(path, content)


def read_certificate(path: PathLike) -> Certificate:
    """Read a certificate, checking its form and its carpet but none of its claims."""
    notes: list[str] = []
    try:
        data = parse_json(read_text(Path(path), limits.CERTIFICATE_BYTES, notes))
        if not isinstance(data, dict):
            raise InputError("is not a certificate, which is a JSON object")
        for key in _KEYS:
            if key not in data:
                raise InputError(f"is not a whole certificate: it lacks the key '{key}'")
        require_version(data["format_version"])
        theta, t, lower, upper = (exact(data[key], key) for key in ("theta", "t", "lower", "upper"))
        v, w = (NumberReader().numbers(data[key], key) for key in "vw")
        carpet = with_notes(from_dict(data["carpet"]), notes)
        return Certificate(carpet, theta, v, w, t, lower, upper)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
