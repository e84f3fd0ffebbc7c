"""From a description to a carpet: as written if possible, and otherwise mended or explained."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Generic, Literal, TypeVar

from glvar.carpets.builders import Description, in_the_plane
from glvar.carpets.grids import with_intervals_halved
from glvar.carpets.numbers import Number, exact
from glvar.carpets.reading import EasingReader, NumberReader, SnappingReader
from glvar.carpets.rescaling import rescalings, sticks_out
from glvar.carpets.rounding import last_places, likely_rounding
from glvar.carpets.system import System
from glvar.carpets.weighing import merged, weighed
from glvar.errors import GeometryError, InputError

Built = TypeVar("Built", bound=System)
#: "usual" is for formats whose systems seldom lie on the unit square.
Rescale = Literal["no", "usual", "asked"]

_MOST_NOTES = 200
_EASINGS = (Fraction(1, 10**15), Fraction(1, 10**13), Fraction(1, 10**12))


def snap_tolerance(snap: Number | None) -> Fraction | None:
    tolerance = None if snap is None else exact(snap, "snap")
    if tolerance is not None and not 0 < tolerance < Fraction(1, 2):
        raise InputError("snap must lie strictly between 0 and 1/2; try 0.001")
    return tolerance


@dataclass(frozen=True)
class Draft(Generic[Built]):
    """`describe` reads the user's numbers, and `validate(found, strict)` makes a carpet or raises.

    Overlapping projections may come from rounding, so a box-like or full set is the last resort.
    """

    describe: Callable[[NumberReader], Description]
    validate: Callable[[Description, bool], Built]
    weights: object = None
    merging: bool = False  # looking for repeats takes time, so it waits for an overlap
    strict: bool = True

    def build(self, snap: Number | None = None, rescale: Rescale = "no") -> Built:
        tolerance = snap_tolerance(snap)
        reader = NumberReader() if tolerance is None else SnappingReader(tolerance)
        found = None
        try:
            found = self._read(reader)
            if tolerance is None:
                found = found._replace(notes=(*found.notes, *self._rounding_note(reader)))
            return self._carpet(found)
        except GeometryError as error:
            problem = error
        if found is not None and not self.merging and merged(found) is not found:
            return replace(self, merging=True).build(snap, rescale)

        for part in _EASINGS if reader.saw_floats and tolerance is None else ():
            with suppress(InputError):
                return self._fitted(self._read(EasingReader(part)), rescale == "asked")
        units = last_places(reader.decimals) if tolerance is None and rescale != "asked" else []
        outside = found is not None and sticks_out(found)
        rescaled = None
        try:
            rescaled = None if found is None else self._rescaled(found)
        except GeometryError as error:
            if rescale != "no":
                problem = error
            elif outside:
                problem = GeometryError(f"{problem}. Even {error}")
        if rescaled is None:
            hint = self._snap_hint(units, rescale != "no")
            if self.strict and found is not None and found.shifts is not None:
                with suppress(GeometryError) if hint else nullcontext():
                    carpet = replace(self, strict=False).build(snap, rescale)
                    if not hint or carpet.kind == "full":  # which it is, rounded or not
                        return carpet
            if hint and not outside:
                hint += ". If they are meant as they stand, write them as fractions"
        elif rescale == "no":
            if found is not None and self.strict and not self._snap_hint(units, False):
                note = "its projections overlap as it stands: --rescale (rescale=True) parts them"
                with suppress(GeometryError):
                    return replace(self, strict=False)._carpet(
                        found._replace(notes=(*found.notes, note))
                    )
            hint = self._snap_hint(units, False) or ". The system may be in other units"
            hint += ". --rescale (rescale=True) fits it to the unit square as written"
        # A side that sticks out by a rounding error must not pass for a system in other units.
        elif outside and (hint := self._snap_hint(units, False, sides_only=True)):
            hint += ". --rescale takes them as written"
        else:
            return rescaled
        raise GeometryError(f"{problem}{hint}")

    def _carpet(self, found: Description) -> Built:
        return self.validate(in_the_plane(found), self.strict)

    def _read(self, reader: NumberReader) -> Description:
        found = with_intervals_halved(weighed(self.describe(reader), self.weights))
        found = merged(found) if self.merging else found
        notes = reader.notes[:_MOST_NOTES]
        if len(reader.notes) > _MOST_NOTES:
            notes.append(f"snapped {len(reader.notes) - _MOST_NOTES:,} more numbers")
        return found._replace(notes=(*notes, *found.notes))

    def _rescaled(self, found: Description) -> Built | None:
        """The first rescaling that is a carpet; None if there is none to try."""
        problem = None
        for moved in rescalings(found):
            try:
                return self._carpet(moved)
            except GeometryError as error:
                problem = error
        if problem is not None:
            raise GeometryError(f"after rescaling to the unit square, {problem}")
        return None

    def _fitted(self, found: Description, may_rescale: bool) -> Built:
        try:
            return self._carpet(found)
        except GeometryError:
            if may_rescale and (rescaled := self._rescaled(found)) is not None:
                return rescaled
            raise

    def _snapped(self, unit: Fraction, may_rescale: bool) -> SnappingReader | None:
        """The reader that snapped something to within `unit`, if that gives a carpet."""
        reader = SnappingReader(unit)
        with suppress(InputError):
            found = self._read(reader)
            if reader.notes:
                self._fitted(found, may_rescale)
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
