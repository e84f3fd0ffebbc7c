"""From a user's numbers to a carpet, or to an error that says what would make them one.

`Draft.build` tries these readings in turn, and returns the first that is a separated carpet.

1. The maps as they are written. If they overlap, a map that is listed twice is taken once.
2. Computed numbers that touch only up to rounding, with every side shortened a little.
3. The same system in other units, if rescaling is allowed.

Last it accepts a box-like or full set, unless rounded decimals explain the overlap.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Generic, Literal, NamedTuple, Self, TypeVar

from glvar.carpets.builders import Description, in_the_plane
from glvar.carpets.grids import with_intervals_halved
from glvar.carpets.numbers import Number, exact
from glvar.carpets.reading import NumberReader, ShorteningReader, SnappingReader
from glvar.carpets.rescaling import rescalings, sticks_out
from glvar.carpets.rounding import last_places, likely_rounding
from glvar.carpets.sets import FractalSet
from glvar.carpets.weighing import merged, weighed
from glvar.errors import GeometryError, InputError

Built = TypeVar("Built", bound=FractalSet)
#: "usual" is for formats whose systems seldom lie on the unit square.
Rescale = Literal["no", "usual", "asked"]

_MOST_NOTES = 200
_MARGINS = 0, 2, 3  # sides are shortened by the numbers' rounding error times these powers of 10
_AS_WRITTEN = "its projections overlap as it stands: --rescale (rescale=True) parts them"


def snap_tolerance(snap: Number | None) -> Fraction | None:
    tolerance = None if snap is None else exact(snap, "snap")
    if tolerance is not None and not 0 < tolerance < Fraction(1, 2):
        raise InputError("snap must lie strictly between 0 and 1/2; try 0.001")
    return tolerance


class _Failure(NamedTuple):
    """Why there is no carpet, and the option that would make one."""

    problem: str
    advice: str
    is_final: bool = False  # if so, no box-like or full reading is tried


@dataclass(frozen=True)
class Draft(Generic[Built]):
    """`describe` reads the user's numbers, and `validate(found, strict)` makes a carpet or raises.

    A draft that is `strict` refuses box-like and full sets.
    """

    describe: Callable[[NumberReader], Description]
    validate: Callable[[Description, bool], Built]
    weights: object = None
    notes: tuple[str, ...] = ()  # on how the input was understood
    keeps_the_list: bool = False  # in a graph no map may be merged or cut, as rules name them
    merging: bool = False  # looking for repeated maps takes time, so it waits for an overlap
    strict: bool = True

    def build(self, snap: Number | None = None, rescale: Rescale = "no") -> Built:
        tolerance = snap_tolerance(snap)
        reader = NumberReader() if tolerance is None else SnappingReader(tolerance)
        draft, found, carpet = self._as_written(reader)
        if not isinstance(carpet, GeometryError):
            return carpet
        # After a snap the numbers are meant as they stand, so rounding explains nothing.
        precisions = reader.precisions if tolerance is None else set()
        units = last_places(reader.decimals) if tolerance is None and rescale != "asked" else []
        if found is None:  # not even the description can be made, as when a grid is too wide
            if shortened := draft._shortened(precisions, rescale):
                return shortened
            raise GeometryError(f"{carpet}{draft._rounding_advice(units, rescale, False)}")
        separated = draft._changed(found, carpet, precisions, units, rescale)
        if not isinstance(separated, _Failure):
            return separated
        if found.shifts is not None and not separated.is_final:
            lenient = replace(draft, strict=False)
            if isinstance(carpet := lenient._carpet(found), GeometryError):
                overlapping = lenient._changed(found, carpet, precisions, units, rescale)
            else:
                overlapping = carpet
            if isinstance(overlapping, _Failure):
                separated = separated if separated.advice else overlapping
            elif not separated.advice or overlapping.kind == "full":  # rounded or not, it is full
                return overlapping
        raise GeometryError(separated.problem + separated.advice)

    def _as_written(
        self, reader: NumberReader
    ) -> tuple[Self, Description | None, Built | GeometryError]:
        """The draft to go on with, its description, and the carpet or why there is none."""
        try:
            found = self._read(reader)
        except GeometryError as problem:
            return self, None, problem
        if not isinstance(reader, SnappingReader):
            found = found._replace(notes=(*found.notes, *self._rounding_note(reader)))
        carpet = self._carpet(found)
        may_merge = isinstance(carpet, GeometryError) and not self.keeps_the_list
        if may_merge and (once := merged(found)) is not found:
            return replace(self, merging=True), once, self._carpet(once)
        return self, found, carpet

    def _shortened(self, precisions: set[int], rescale: Rescale) -> Built | None:
        """The carpet with the least shortening of its sides that parts them, if any does."""
        known = {max(precisions), min(precisions)} if precisions else set()
        for digits, margin in sorted(product(known, _MARGINS), key=lambda x: x[1] - x[0]):
            with suppress(InputError):
                found = self._read(ShorteningReader(digits, margin))
                if carpet := self._fitted(found, rescale == "asked"):
                    return carpet
        return None

    def _changed(
        self,
        found: Description,
        problem: GeometryError,
        precisions: set[int],
        units: list[Fraction],
        rescale: Rescale,
    ) -> Built | _Failure:
        """For maps that are no carpet as written: the carpet once shortened or rescaled."""
        if shortened := self._shortened(precisions, rescale):
            return shortened
        rescaled, is_outside = self._rescaled(found), sticks_out(found)
        if rescaled is None or isinstance(rescaled, GeometryError):
            words = str(problem)
            if rescaled and rescale != "no":
                words = str(rescaled)
            elif rescaled and is_outside:
                words += f". Even {rescaled}"
            return _Failure(words, self._rounding_advice(units, rescale, is_outside))
        if rescale == "no":
            return self._without_rescaling(found, problem, units)
        # A side that sticks out by a rounding error must not pass for a system in other units.
        if is_outside and (hint := self._snap_hint(units, False, sides_only=True)):
            return _Failure(str(problem), f"{hint}. --rescale takes them as written", is_final=True)
        return rescaled

    def _without_rescaling(
        self, found: Description, problem: GeometryError, units: list[Fraction]
    ) -> Built | _Failure:
        """Rescaling would make a carpet, but was not asked for. It may be box-like as it stands."""
        hint = self._snap_hint(units, False)
        if self.strict and not hint:
            noted = found._replace(notes=(*found.notes, _AS_WRITTEN))
            if not isinstance(carpet := replace(self, strict=False)._carpet(noted), GeometryError):
                return carpet
        advice = hint or ". The system may be in other units"
        advice += ". --rescale (rescale=True) fits it to the unit square as written"
        return _Failure(str(problem), advice, is_final=True)

    def _read(self, reader: NumberReader) -> Description:
        found = weighed(self.describe(reader), self.weights)
        found = found if self.keeps_the_list else with_intervals_halved(found)
        found = merged(found) if self.merging else found
        notes = [*self.notes]
        for done, each in ("rounded", [*reader.roundings]), ("snapped", reader.notes):
            notes += each[:_MOST_NOTES]
            if len(each) > _MOST_NOTES:
                notes.append(f"{done} {len(each) - _MOST_NOTES:,} more numbers")
        return found._replace(notes=(*notes, *found.notes))

    def _carpet(self, found: Description) -> Built | GeometryError:
        try:
            return self.validate(in_the_plane(found), self.strict)
        except GeometryError as problem:
            return problem

    def _rescaled(self, found: Description) -> Built | GeometryError | None:
        """The first rescaling that is a carpet, or why the last is none. None if there is none."""
        problem = None
        for carpet in map(self._carpet, rescalings(found)):
            if not isinstance(carpet, GeometryError):
                return carpet
            problem = GeometryError(f"after rescaling to the unit square, {carpet}")
        return problem

    def _fitted(self, found: Description, may_rescale: bool) -> Built | None:
        """The carpet as it stands, or else rescaled. None if neither is one."""
        carpet: Built | GeometryError | None = self._carpet(found)
        if may_rescale and isinstance(carpet, GeometryError):
            carpet = self._rescaled(found)
        return None if isinstance(carpet, GeometryError) else carpet

    def _rounding_advice(self, units: list[Fraction], rescale: Rescale, is_outside: bool) -> str:
        hint = self._snap_hint(units, rescale != "no")
        if hint and not is_outside:
            hint += ". If they are meant as they stand, write them as fractions"
        return hint

    def _snapped(self, unit: Fraction, may_rescale: bool) -> SnappingReader | None:
        """The reader that snapped something to within `unit`, if that gives a carpet."""
        reader = SnappingReader(unit)
        with suppress(InputError):
            found = self._read(reader)
            if reader.notes and self._fitted(found, may_rescale):
                return reader
        return None

    def _snap_hint(self, units: list[Fraction], may_rescale: bool, sides_only: bool = False) -> str:
        for unit in units:
            reader = self._snapped(unit, may_rescale)
            if reader and (reader.changed_a_length or not sides_only):
                return (
                    f". The decimals look rounded: --snap {float(unit):g} mends this by taking the "
                    f"simplest fractions nearby, such as {reader.notes[0].removeprefix('snapped ')}"
                )
        return ""

    def _rounding_note(self, reader: NumberReader) -> list[str]:
        unit = likely_rounding(reader.decimals)
        if unit is None or (snapped := self._snapped(unit, True)) is None:
            return []
        return [
            f"the decimals were taken as written, but they look rounded: --snap {float(unit):g} "
            f"(snap= in Python) would change {snapped.notes[0].removeprefix('snapped ')}"
        ]
