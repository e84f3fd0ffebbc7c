"""All that the page shows follows from its state, which is kept in the page's address."""

import base64
import json
import zlib
from dataclasses import astuple, dataclass
from typing import Any

from glvar import limits
from glvar.errors import InputError
from glvar.explorer.design import FORMS, Design, in_reading_order
from glvar.formats.theta import inner_theta

TABS = ("The set", "A measure")

_VERSION = "#1."
_LONGEST_THETA = 100
_MOST_BYTES = 20 * limits.EXPLORED_ADDRESS  # once it is unpacked


@dataclass(frozen=True)
class State:
    design: Design
    pinned: Design | None = None
    theta: str = "0.5"
    tab: int = 0

    def __post_init__(self) -> None:
        limits.require_between("the length of θ", len(self.theta), 1, _LONGEST_THETA)
        inner_theta(self.theta)


def address_of(state: State) -> str:
    """The part from # on, which a browser does not send with its requests."""
    packed = zlib.compress(json.dumps(astuple(state), separators=(",", ":")).encode())
    address = _VERSION + base64.urlsafe_b64encode(packed).decode().rstrip("=")
    if len(address) > limits.EXPLORED_ADDRESS:
        raise InputError("this is too long for the page's address. Download the carpet to keep it")
    return address


def state_at(address: str) -> State:
    if len(address) > limits.EXPLORED_ADDRESS:
        raise InputError(f"the address is past the limit of {limits.EXPLORED_ADDRESS:,} characters")
    if not address.startswith(_VERSION):
        raise InputError("the address was not made by this version of glvar")
    try:
        unpacker = zlib.decompressobj()
        packed = base64.urlsafe_b64decode(address.removeprefix(_VERSION) + "==")
        design, pinned, theta, tab = json.loads(unpacker.decompress(packed, _MOST_BYTES))
        _require(unpacker.eof and isinstance(theta, str) and _is_below(tab, len(TABS)))
        return State(_design(design), None if pinned is None else _design(pinned), theta, tab)
    except (ValueError, TypeError, RecursionError, zlib.error):
        raise InputError("the address is damaged, or was cut short") from None


def _design(data: Any) -> Design:
    form, name, sizes, cells, lengths, text, measure = data
    texts = form, name, text, measure, *lengths, *(weight for _, weight in cells)
    _require(all(isinstance(own, str) for own in texts) and form in FORMS and len(lengths) == 3)
    _require(
        all(_is_below(n - 1, most) for n, most in zip(sizes, limits.EXPLORED_GRID, strict=True))
    )
    for cell, _ in cells:
        _require(all(_is_below(n, size) for n, size in zip(cell, sizes, strict=True)))
    "".join(texts).encode()  # half of a surrogate pair can be neither shown nor saved
    chosen = in_reading_order({tuple(cell): weight for cell, weight in cells})
    return Design(form, name, tuple(sizes), chosen, tuple(lengths), text, measure)


def _is_below(number: object, bound: int) -> bool:
    return type(number) is int and 0 <= number < bound


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError
