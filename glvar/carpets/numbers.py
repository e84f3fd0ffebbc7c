"""Exact numbers: reading them, writing them, and taking their logarithms."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

import numpy as np

from glvar import limits
from glvar.arrays import TINY, Floats
from glvar.carpets import irrationals
from glvar.carpets.irrationals import TOO_LONG, Rounded
from glvar.display import decimal_text, quoted
from glvar.errors import InputError

Number = Fraction | Decimal | int | float | str

_SUPERSCRIPTS = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TYPOGRAPHY = str.maketrans("−–‐‑－⁄∕／．＋\u00a0\u202f\u2009", "-----///.+   ")
_EXPONENT = r"[+-]?\d*\.?\d+(?:\s*/\s*\d+)?"
_TERM = re.compile(
    r"(?P<sign>[+-]?)\s*(?=\.?\d)(?P<whole>\d*)(?:\.(?P<places>\d*))?"
    r"(?:(?:[eE]|\s*[×x*]\s*10\^)(?P<exponent>[+-]?\d+|\([+-]?\d+\)))?"
    rf"(?:\s*(?:\^|\*\*)\s*(?P<power>[+-]?\d*\.?\d+|\({_EXPONENT}\)|\{{{_EXPONENT}\}}))?"
)
_POWER_OF_A_FRACTION = re.compile(r"\((?P<base>\d+\s*/\s*\d+)\)\s*(?:\^|\*\*)(?P<power>.+)")
_SLASH = re.compile(r"/(?![^(){}]*[)}])")  # outside the brackets of an exponent
_OPEN_POWER = re.compile(r"(?:\^|\*\*)\s*[+-]?[\d.]+\s*$")
_PLAIN = re.compile(
    r"(\d{1,40})(?:/([1-9]\d{0,40})|(?:\.\d{0,40})?(?:[eE][+-]?\d{1,3})?)", re.ASCII
)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")
_LARGEST = 10**limits.DIGITS
_LONGEST_EXPONENT = 40  # characters
_NO_NUMBER = "is not a number. Write it like 0.31, 1/3, 1e-20, 2^-49 or 2^(-3/2)"


def exact(value: object, what: str = "the number") -> Fraction:
    """Read a number exactly. `what` names it in an error.

    A float that is a simple fraction up to rounding means that fraction. An irrational number is
    the one exception: it gives a `Rounded`, of which the caller makes a note.
    >>> [str(exact(x)) for x in ("0.31", "2^-4", "1/3", 1 / 3, 0.1 + 0.2)]
    ['31/100', '1/16', '1/3', '1/3', '3/10']
    """
    if type(value) is str and (plain := _PLAIN.fullmatch(value)):  # a million may come this way
        pair = (int(plain[1]), int(plain[2])) if plain[2] else Decimal(value).as_integer_ratio()
        return Fraction(*pair)
    try:
        number = _convert(value)
    except InputError as error:
        raise InputError(f"{what}: {quoted(value)} {error}") from None
    if abs(number.numerator) > _LARGEST or number.denominator > _LARGEST:
        raise InputError(f"{what} {TOO_LONG}")
    return number


def is_number(text: str) -> bool:
    """Whether the text is written as a number, with a decimal point or a decimal comma."""
    try:
        exact(text.replace(",", "."))
    except InputError:
        return False
    return True


def _convert(value: object) -> Fraction:
    if isinstance(value, Fraction):
        return value
    if isinstance(value, str | Decimal):
        return _parse(str(value))
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if irrationals.is_symbolic(value):
        return irrationals.from_symbolic(value)
    if hasattr(value, "_mpf_"):
        return irrationals.from_binary(value)
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError("is not a number")
    if float(value) != value and hasattr(value, "as_integer_ratio"):  # it is wider than a float
        with suppress(ValueError):
            return Fraction(*map(int, value.as_integer_ratio()))
    return _from_float(float(value))


def _parse(text: str) -> Fraction:
    if len(text) > 2 * limits.DIGITS + 10:
        raise InputError(TOO_LONG)
    text = text.strip()
    if not text.isascii():
        text = _in_ascii(text)
    if "," in text:
        if _THOUSANDS.fullmatch(text):
            raise InputError(
                "is ambiguous: its comma may mark decimals or thousands. "
                "Use a decimal point, and no separator"
            )
        text = text.replace(",", ".")
    if bracketed := _POWER_OF_A_FRACTION.fullmatch(text):
        return _power(_parse(bracketed["base"]), bracketed["power"].strip())
    above, *below = _SLASH.split(text.removesuffix("%"), maxsplit=1)
    terms = [_term(above), _term(below[0]) if below else Fraction(1)]
    if below and _OPEN_POWER.search(above) and not set(below[0]) & set("^*"):
        raise InputError(
            "is ambiguous: the slash may divide the power or its exponent. "
            "Put the exponent in brackets, as in 2^(-3/2) or 2^(-3)/2"
        )
    if terms[1] == 0:
        raise InputError("divides by zero")
    quotient = terms[0] / terms[1] / (100 if text.endswith("%") else 1)
    is_rounded = any(isinstance(term, Rounded) for term in terms)
    return Rounded(quotient) if is_rounded else quotient


def _in_ascii(text: str) -> str:
    # Normalising the whole text would turn 2² into 22, and 1½ into 11/2.
    if len(text) == 1 and "FRACTION" in unicodedata.name(text, ""):
        text = unicodedata.normalize("NFKC", text)
    text = _SUPERSCRIPTS.sub(lambda run: f"^({unicodedata.normalize('NFKC', run[0])})", text)
    return text.translate(_TYPOGRAPHY)


def _term(text: str) -> Fraction:
    """A decimal, perhaps to a power."""
    match = _TERM.fullmatch(text.strip())
    if match is None:
        raise InputError(_NO_NUMBER)
    sign, whole, places, exponent, power = match.groups("")
    exponent = exponent.strip("()")
    if len(whole) + len(places) > limits.DIGITS + 1 or len(exponent) > 9:
        raise InputError(TOO_LONG)
    shift = int(exponent or 0) - len(places)
    if abs(shift) > limits.DIGITS:
        raise InputError(TOO_LONG)
    number = int(whole + places) * Fraction(10) ** shift
    number = _power(number, power) if power else number
    return type(number)(-number) if sign == "-" else number


def _power(base: Fraction, written: str) -> Fraction:
    is_bracketed = written[0] + written[-1] in ("()", "{}")
    text = written[1:-1] if is_bracketed else written
    if not re.fullmatch(_EXPONENT, text) or ("/" in text and not is_bracketed):
        raise InputError(_NO_NUMBER)
    if len(text) > _LONGEST_EXPONENT:
        raise InputError(TOO_LONG)
    exponent = _parse(text)
    if abs(exponent) * math.log10(max(base.as_integer_ratio())) > limits.DIGITS:
        raise InputError(TOO_LONG)
    if exponent.denominator > 1:
        return irrationals.power(base, exponent)
    if base == 0 and exponent < 0:
        raise InputError("divides by zero")
    return base**exponent.numerator


def _from_float(value: float) -> Fraction:
    if not math.isfinite(value):
        raise InputError("is not a finite number")
    if float(f"{value:.11e}") == value:  # a short decimal, as it was typed
        return Fraction(repr(value))
    binary = Fraction(value)
    if abs(binary.numerator) < 2**20:
        return binary
    rounding = 4 * Fraction(math.ulp(value))
    simple = simplest_between(binary - rounding, binary + rounding)
    is_simple = 0 < abs(simple.numerator) * simple.denominator <= 10**12
    return simple if is_simple else Fraction(repr(value))


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator in [low, high], from their continued fractions.

    >>> simplest_between(Fraction("0.666"), Fraction("0.668"))
    Fraction(2, 3)
    """
    if low <= 0:
        return Fraction(0) if high >= 0 else -simplest_between(-high, -low)
    a, b, c, d = low.numerator, low.denominator, high.numerator, high.denominator
    p, q, p_before, q_before = 1, 0, 0, 1
    while (ceiling := -(-a // b)) * d > c:
        whole = ceiling - 1
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
        a, b, c, d = d, c - whole * d, b, a - whole * b
    return Fraction(ceiling * p + p_before, ceiling * q + q_before)


def decimal_places(number: Fraction) -> int | None:
    """How many decimal places write the number exactly; None if no number of them does."""
    twos = (number.denominator & -number.denominator).bit_length() - 1
    fives = round(math.log(number.denominator >> twos, 5))
    return max(twos, fives) if 5**fives << twos == number.denominator else None


def exact_text(number: Fraction) -> str:
    """The shorter of the number's decimal and its fraction; `exact` and `Fraction` read both.

    >>> [exact_text(exact(x)) for x in ("0.31", "1/3", "1e-400", "0.5", 2)]
    ['0.31', '1/3', '1e-400', '1/2', '2']
    """
    return min(str(number), exact_decimal(number), key=len)


def exact_decimal(number: Fraction) -> str:
    """The number's decimal if it has one within the limits, and otherwise its fraction."""
    places = decimal_places(number)
    if places is None or places >= limits.DIGITS or abs(number) * 10**places > _LARGEST:
        return str(number)
    return decimal_text(number)


def brief(number: Fraction) -> str:
    """The number for people: exact if that is short, otherwise to twelve digits."""
    text = exact_text(number)
    if len(text) <= 24:
        return text
    return f"≈{Decimal(number.numerator) / number.denominator:.12g}"


def log_ratio(above: Fraction, below: Fraction) -> float:
    """log(above / below) to full relative precision, however near 1 or far from it the ratio is.

    >>> log_ratio(1 + exact("1e-30"), Fraction(1))
    1e-30
    """
    p, q = above.numerator * below.denominator, above.denominator * below.numerator
    excess = p.bit_length() - q.bit_length()
    if abs(excess) <= 1:
        return math.log1p((p - q) / q)
    if abs(excess) < 1000:
        return math.log(p / q)
    mantissa = p / (q << excess) if excess > 0 else (p << -excess) / q
    return math.log(mantissa) + excess * math.log(2)


def nearest_floats(numbers: Iterable[Fraction]) -> Floats:
    """Rounding keeps the order, so floats that differ compare as the numbers do."""
    pairs = map(Fraction.as_integer_ratio, numbers)
    return np.array(
        [p / q if p.bit_length() < q.bit_length() + 999 else math.inf for p, q in pairs]
    )


def log_ratios(
    above: Sequence[Fraction],
    below: Sequence[Fraction],
    floats: tuple[Floats, Floats] | None = None,
) -> Floats:
    """`log_ratio` for each pair. Their nearest `floats` settle all but the extreme ones."""
    tops, bottoms = floats or (nearest_floats(above), nearest_floats(below))
    with np.errstate(all="ignore"):
        logs: Floats = np.log(tops / bottoms)
    plain = (abs(logs) > 1) & (np.minimum(tops, bottoms) > TINY)
    for index in np.flatnonzero(~plain).tolist():
        logs[index] = log_ratio(above[index], below[index])
    return logs


def precise_log(number: Fraction | int) -> Decimal:
    """The logarithm, to the precision of the current decimal context."""
    return (Decimal(number.numerator) / number.denominator).ln()
