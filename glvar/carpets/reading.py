"""Reading one carpet's numbers: as written, snapped to simple fractions, or shortened a little."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice
from numbers import Rational
from typing import Any

from glvar import limits
from glvar.carpets import irrationals
from glvar.carpets.irrationals import SHORTENED, Rounded, rounding_note
from glvar.carpets.numbers import decimal_places, exact, simplest_between
from glvar.display import quoted
from glvar.errors import InputError

Vector = tuple[Fraction, ...]


def is_list(value: object) -> bool:
    """Whether the value holds items, as a list or an array does and text does not."""
    if isinstance(value, str | bytes | Mapping):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def listed(value: Any, what: str) -> list[Any]:
    """The items of a list that must not be empty."""
    if not is_list(value):
        raise InputError(f"{what} must be a list, not {quoted(value)}")
    if getattr(value, "ndim", 1) > 1 and hasattr(value, "tolist"):
        value = value.tolist()  # the rows of a np.matrix are matrices again
    items = list(islice(value, limits.MAPS + 1))
    limits.require_few_maps(len(items))
    if not items:
        raise InputError(f"{what} must not be empty")
    return items


class NumberReader:
    """Reads numbers as written, within the limit on their digits, and remembers the decimals."""

    def __init__(self) -> None:
        self._bits_left = limits.TOTAL_DIGITS * 10 // 3
        #: Each decimal that is no whole number, as written.
        self.decimals: dict[Fraction, str] = {}
        #: The numbers of correct digits, of the numbers that were computed and not typed.
        self.precisions: set[int] = set()
        #: A note on each irrational number. `notes` has the changes that a subclass makes.
        self.roundings: dict[str, None] = {}
        self.notes: list[str] = []

    def number(self, value: object, what: str) -> Fraction:
        number = exact(value, what)
        if isinstance(number, Rounded):
            self.roundings[rounding_note(value)] = None
        above, below = number.as_integer_ratio()
        self._bits_left -= above.bit_length() + below.bit_length()
        if self._bits_left < 0:
            raise InputError(
                f"the carpet's numbers are past the limit of {limits.TOTAL_DIGITS:,} digits in all"
            )
        return number

    def numbers(self, values: object, what: str) -> Vector:
        return tuple(self.number(value, what) for value in listed(values, what))

    def measurement(self, value: object, what: str, *, length: bool) -> Fraction:
        """A length or a position. Unlike a count, it may have been rounded."""
        number = self.number(value, what)
        if isinstance(number, Rounded):
            self.precisions.add(irrationals.DIGITS - 1)
            return Fraction(number)
        if type(value) is str and len(self.decimals) >= limits.DECIMALS_JUDGED:
            return number
        if number.denominator > 1 and not isinstance(value, Rational):
            if digits := irrationals.correct_digits(value, number):
                self.precisions.add(digits)
            if len(self.decimals) < limits.DECIMALS_JUDGED and _is_decimal(value, number):
                self.decimals.setdefault(number, str(value).strip())
        return number

    def measurements(self, values: object, what: str, *, length: bool) -> Vector:
        return tuple([self.measurement(x, what, length=length) for x in listed(values, what)])


def _is_decimal(value: object, number: Fraction) -> bool:
    is_fraction = "/" in value if isinstance(value, str) else isinstance(value, Rational)
    if is_fraction or irrationals.is_symbolic(value) or decimal_places(number) is None:
        return False
    return not set(str(value)) & set("/^*⁄∕／⁻")


class SnappingReader(NumberReader):
    """Takes the simplest fraction within a tolerance of each decimal.

    A number written as a fraction or a power stays, and so does a length that would become 0 or 1.
    """

    def __init__(self, tolerance: Fraction) -> None:
        super().__init__()
        self._tolerance = tolerance
        self._changed: set[Fraction] = set()
        self.changed_a_length = False

    def measurement(self, value: object, what: str, *, length: bool) -> Fraction:
        number = super().measurement(value, what, length=length)
        if not _is_decimal(value, number):
            return number
        simple = simplest_between(number - self._tolerance, number + self._tolerance)
        if simple == number or (length and not 0 < abs(simple) < 1):
            return number
        self.changed_a_length |= length
        if number not in self._changed:
            self._changed.add(number)
            self.notes.append(f"snapped {str(value).strip()[:40]} to {simple}")
        return simple


class ShorteningReader(NumberReader):
    """Makes numbers that agree up to rounding equal, and shortens every length by a tiny part.

    One factor for all lengths keeps equal sides equal, and so keeps the carpet's class.
    """

    def __init__(self, digits: int, margin: int) -> None:
        """For numbers of so many correct digits. The part is 10^margin times their error."""
        super().__init__()
        self._error, self._part = Fraction(1, 10**digits), Fraction(10**margin, 10**digits)
        self._seen: dict[bool, list[Fraction]] = {True: [], False: [Fraction(0), Fraction(1)]}
        self.notes.append(
            f"the numbers {SHORTENED}, so nearly equal ones were made equal, and "
            f"every side was shortened by 1e-{digits - margin} of its length"
        )

    def measurement(self, value: object, what: str, *, length: bool) -> Fraction:
        number = super().measurement(value, what, length=length)
        seen = self._seen[length]
        error = self._error * max(Fraction(1), abs(number))
        if length:
            error = min(error, self._part * abs(number))
        size = abs(number) if length else number
        at = bisect_left(seen, size - error)
        if at == len(seen) or seen[at] > size + error:
            seen.insert(at, size)
        if not length:
            return seen[at]
        if size >= 1:  # no contraction, and shortening must not make it one
            return number
        return seen[at] * (1 - self._part) * (1 if number > 0 else -1)
