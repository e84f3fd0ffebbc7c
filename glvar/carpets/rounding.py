"""Telling whether a carpet's decimals look rounded, and from what."""

import re
from collections.abc import Mapping
from fractions import Fraction

from glvar import limits
from glvar.carpets.numbers import decimal_places, simplest_between

_LARGEST_DENOMINATOR = 100
_PLAIN_DECIMAL = re.compile(r"[-−+]?\d*[.,](\d+)")


def last_places(decimals: Mapping[Fraction, str]) -> list[Fraction]:
    """Tolerances that might undo a rounding, smallest first."""
    # Floating-point output is wrong in its last two places, not only the last.
    places = {min(decimal_places(number) or 0, 15) for number in decimals} - {0, 1}
    return [Fraction(1, 10**count) for count in sorted(places, reverse=True)[:4]]


def likely_rounding(decimals: Mapping[Fraction, str]) -> Fraction | None:
    """The tolerance that restores simple fractions, if every decimal is one or is near one."""
    if len(decimals) >= limits.DECIMALS_JUDGED:
        return None
    meant = {number: _meant(number, text) for number, text in decimals.items()}
    units = [unit for number, (simple, unit) in meant.items() if simple != number]
    if not units:
        return None
    unit = max(units)
    agree = all(simplest_between(x - unit, x + unit) == simple for x, (simple, _) in meant.items())
    return unit if agree else None


def _meant(number: Fraction, text: str) -> tuple[Fraction, Fraction]:
    """The simple fraction within the decimal's last place, or else the decimal; and that place."""
    written = _PLAIN_DECIMAL.fullmatch(text)
    places = len(written[1]) if written else decimal_places(number) or 0
    unit = Fraction(1, 10**places)
    simple = simplest_between(number - unit, number + unit)
    # Some fraction with a denominator near 1/√unit is always that close, and means nothing.
    is_simple = (
        1 < simple.denominator <= _LARGEST_DENOMINATOR and simple.denominator**2 * unit < 0.4
    )
    return simple if places > 1 and is_simple and abs(simple - number) < unit else number, unit
