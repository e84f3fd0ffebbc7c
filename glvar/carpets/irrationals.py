"""Numbers of other libraries, and fractional powers: exact if possible, and otherwise rounded.

mpmath and SymPy are recognised by their methods, so glvar imports neither.
"""

import math
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from glvar import limits
from glvar.display import quoted
from glvar.errors import InputError

DIGITS = 60  # to which an irrational number is taken
TOO_LONG = f"is past the limit of {limits.DIGITS:,} digits in a numerator, a denominator or a power"
#: The words by which a note says that the carpet is not quite the one that was given.
ROUNDED, SHORTENED = f"rounded to {DIGITS} digits", "touch only up to rounding"

_WORKING = Context(prec=DIGITS + 30)
_FLOAT_DIGITS = 15
_TYPED_DIGITS = 12  # a number with fewer was typed, and not computed


class Rounded(Fraction):
    """An irrational number, to `DIGITS` significant digits. Arithmetic gives plain fractions."""

    __slots__ = ()

    @classmethod
    def of(cls, number: Decimal) -> "Rounded":
        if abs(number.adjusted()) > limits.DIGITS:
            raise InputError(TOO_LONG)
        return cls(Context(prec=DIGITS).plus(number))


def rounding_note(written: object) -> str:
    return f"{quoted(written)} is not rational as written, so it was {ROUNDED}"


def is_about_rounding(note: str) -> bool:
    return ROUNDED in note or SHORTENED in note


def power(base: Fraction, exponent: Fraction) -> Fraction:
    """A power with an exponent that is no whole number.

    >>> power(Fraction(4, 9), Fraction(-3, 2)), type(power(Fraction(2), Fraction(1, 2))).__name__
    (Fraction(27, 8), 'Rounded')
    """
    if base <= 0:
        raise InputError("has a fractional power of a number that is not positive")
    roots = [_whole_root(whole, exponent.denominator) for whole in base.as_integer_ratio()]
    if roots[0] and roots[1]:
        return Fraction(roots[0], roots[1]) ** exponent.numerator
    decimals = (_WORKING.divide(*number.as_integer_ratio()) for number in (base, exponent))
    return Rounded.of(_WORKING.power(*decimals))


def _whole_root(whole: int, degree: int) -> int | None:
    """The root, if it is a whole number. Newton's method descends to its integer part."""
    if degree >= whole.bit_length():
        return 1 if whole == 1 else None
    root = 1 << -(-whole.bit_length() // degree)
    while (lower := ((degree - 1) * root + whole // root ** (degree - 1)) // degree) < root:
        root = lower
    return root if root**degree == whole else None


def is_symbolic(value: object) -> bool:
    """Whether it is an expression of SymPy, other than one of its floating-point numbers."""
    return hasattr(value, "evalf") and not getattr(value, "is_Float", False)


def from_symbolic(value: Any) -> Fraction:
    try:
        number = value.evalf(_WORKING.prec, strict=True) if value.is_number else None
    except (ArithmeticError, AttributeError):
        raise InputError("cannot be evaluated to enough digits. Simplify it first") from None
    if not hasattr(number, "_mpf_"):
        raise InputError("is not a real number")
    return Rounded.of(_WORKING.divide(*from_binary(number).as_integer_ratio()))


def from_binary(value: Any) -> Fraction:
    """A floating-point number of mpmath or SymPy, exactly."""
    sign, mantissa, exponent, _ = value._mpf_
    if exponent and not mantissa:
        raise InputError("is not a finite number")
    if abs(exponent) > 8 * limits.DIGITS:
        raise InputError(TOO_LONG)
    return (-1 if sign else 1) * int(mantissa) * Fraction(2) ** int(exponent)


def correct_digits(value: Any, number: Fraction) -> int | None:
    """To how many digits a value was computed, which was read as `number`. None if it is exact."""
    if isinstance(value, float):
        return _FLOAT_DIGITS if float(f"{value:.13e}") != value else None
    if isinstance(value, Decimal):
        digits = len(value.as_tuple().digits) - 1
    elif hasattr(value, "_mpf_") or hasattr(value, "as_integer_ratio"):  # a binary number
        digits = int(number.numerator.bit_length() * math.log10(2))
    else:
        return None
    return digits if digits > _TYPED_DIGITS else None
