"""The one table of what applies to which carpet, why not, and on what standing.

It speaks for the classes of a single system of maps, and refuses any other. For those classes a
quantity is a theorem where one of its theorems covers the carpet, and is otherwise conjectural.
docs/standings.md shows the table, and says how each source was read.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from glvar.carpets.hypotheses import (
    APART,
    DISTINCT_AXES,
    EQUAL_BOXES,
    EQUAL_OR_IN_SPACE,
    IN_ROWS,
    IN_SPACE,
    ON_A_GRID,
    ONE_TO_ONE,
    ORDERED,
    RECTANGLES,
    UNREFLECTED,
    Hypothesis,
)
from glvar.carpets.system import (
    DOMINATED,
    GATZOURAS_LALLEY,
    KINDS,
    SEPARATED,
    Kind,
    System,
    why_this_class,
)
from glvar.errors import InputError

Status = Literal["theorem", "conjectural"]


class Theorem(NamedTuple):
    source: str
    kinds: tuple[Kind, ...]
    hypotheses: tuple[Hypothesis, ...] = (UNREFLECTED,)


class Refusal(NamedTuple):
    kind: Kind
    why: str
    unless: Hypothesis | None = None


_OVERLAPS = Refusal("box-like", "we know no formula where projections overlap or maps are turned")
_FULL = Refusal("full", "its boxes cover the interval, square or cube without being separated")


class Quantity(NamedTuple):
    name: str
    theorems: tuple[Theorem, ...]
    refusals: tuple[Refusal, ...] = (_OVERLAPS, _FULL)

    @property
    def is_plural(self) -> bool:
        return _is_plural(self.name)


def _is_plural(name: str) -> bool:
    return any(
        word in name.split() for word in ("dimensions", "spectra", "transitions", "measures")
    )


def not_listed(question: str, kind: str, why: str = "glvar has no method for it") -> str:
    """The refusal of a question that a class does not list."""
    verb = "do" if _is_plural(question) else "does"
    return f"the {question} {verb} not apply to this set of class {kind}: {why}"


class Standing(NamedTuple):
    """The status, with the source of a theorem; or no status, and the reason."""

    status: Status | None
    source: str | None = None
    reason: str | None = None


_SIMILAR: tuple[Kind, ...] = ("self-similar",)
_EQUAL: tuple[Kind, ...] = ("bedford-mcmullen",)
_SQUARES: tuple[Kind, ...] = ("weakly-dominated",)
_SPONGE: tuple[Kind, ...] = ("sponge",)
_PLANAR: tuple[Kind, ...] = (*DOMINATED, "baranski")
_GRID, _ROWS = (UNREFLECTED, ON_A_GRID), (UNREFLECTED, IN_ROWS)

_APART = UNREFLECTED, DISTINCT_AXES, APART

PAPER = "arXiv:2401.07168"
DAS_AND_SIMMONS = "Das and Simmons, arXiv:1604.08166"
_KOLOSSVARY = Theorem("Kolossváry, arXiv:2205.01043", (*_PLANAR, *_SPONGE), _APART)
_REGULARITY = (
    Theorem("Fraser and Kolossváry, arXiv:2203.11247", _SIMILAR, (UNREFLECTED, APART, IN_SPACE)),
    Theorem("Fraser and Kolossváry, arXiv:2203.11247", (*_PLANAR, *_SPONGE), (*_APART, IN_SPACE)),
)
_CAWLEY_AND_MAULDIN = Theorem("Cawley and Mauldin (1992)", _SIMILAR, (APART,))
_MORAN = Theorem("Moran (1946)", _SIMILAR, ())
_WHOLE = Theorem("Hutchinson (1981)", ("full",), ())  # the attractor is the one set that is kept
_BOTH_ENDS = (
    _MORAN,
    _WHOLE,
    Theorem("Bedford (1984) and McMullen (1984)", _EQUAL, _GRID),
    Theorem("Lalley and Gatzouras (1992)", GATZOURAS_LALLEY),
    Theorem("Barański (2007)", ("baranski",)),
    Theorem("Kenyon and Peres (1996)", _SPONGE, _GRID),
)
_EXTREMES = (
    Theorem("Fraser (2014)", (*GATZOURAS_LALLEY, "baranski")),
    Theorem("Fraser (2014)", _SQUARES, _ROWS),
    Theorem("Das et al., arXiv:1608.03225", _SPONGE, (UNREFLECTED, ORDERED, APART)),
)


def _unequal(why: str) -> Refusal:
    return Refusal("sponge", f"its boxes are not all equal, so {why}", EQUAL_BOXES)


_IN_SPACE = Refusal("sponge", "glvar finds it on at most three axes", IN_SPACE)

TABLE = {
    "lower": Quantity("lower dimension", (_MORAN, _WHOLE, *_EXTREMES), (_OVERLAPS,)),
    "hausdorff": Quantity(
        "Hausdorff dimension",
        (
            *_BOTH_ENDS,
            Theorem("Barański (2007)", _SQUARES, _ROWS),
            Theorem(DAS_AND_SIMMONS, _SQUARES, (UNREFLECTED, APART)),
            Theorem(DAS_AND_SIMMONS, _SPONGE, (UNREFLECTED, EQUAL_BOXES, APART)),
            Theorem("Mauldin and Williams (1988); Fraser (2012)", ("box-like",), (ONE_TO_ONE,)),
        ),
        (
            _OVERLAPS._replace(unless=ONE_TO_ONE),
            Refusal("sponge", "unequal boxes have a bound on three axes only", EQUAL_OR_IN_SPACE),
        ),
    ),
    "cycle": Quantity(
        "invariant measures and cycles of a sponge", (Theorem(DAS_AND_SIMMONS, _SPONGE),)
    ),
    "box": Quantity(
        "box dimension",
        (
            *_BOTH_ENDS,
            Theorem("Feng and Wang (2005)", _SQUARES),
            Theorem("Fraser (2012)", _PLANAR, ()),
            Theorem("Feng and Wang (2005); Fraser (2012, 2016)", ("box-like",), ()),
            _KOLOSSVARY._replace(kinds=_SPONGE),
        ),
        (),
    ),
    "assouad": Quantity(
        "Assouad dimension",
        (_MORAN, _WHOLE, Theorem("Mackay (2011)", GATZOURAS_LALLEY), *_EXTREMES),
        (_OVERLAPS,),
    ),
    "lower_spectrum": Quantity(
        "lower spectrum",
        (_MORAN, _WHOLE, Theorem("Fraser and Yu, arXiv:1611.08857", _EQUAL, _GRID)),
        (_OVERLAPS, _unequal("words in two projections fix a cube, and we know no sparsest order")),
    ),
    "intermediate": Quantity(
        "intermediate dimensions",
        (_MORAN, _WHOLE, Theorem("Banaji and Kolossváry, arXiv:2111.05625", _EQUAL, _GRID)),
        (
            _OVERLAPS,
            _IN_SPACE,
            _unequal("three sides pass each scale in orders that change along a path"),
        ),
    ),
    "assouad_spectrum": Quantity(
        "Assouad spectrum",
        (_MORAN, _WHOLE, Theorem(PAPER, GATZOURAS_LALLEY)),
        (_OVERLAPS,),
    ),
    "stages": Quantity("program of an order of events", ()),
    "count": Quantity("count of cubes", (), (_OVERLAPS, _FULL, _IN_SPACE)),
    "tiling": Quantity("bound on Bernoulli measures", (), (_OVERLAPS, _FULL, _IN_SPACE)),
    "derivatives": Quantity("derivative in a length", (), (_FULL,)),
    "measure_hausdorff": Quantity(
        "Hausdorff dimension of a measure",
        (Theorem("Feng and Hu (2009)", (*_SIMILAR, *_PLANAR, *_SPONGE)),),
    ),
    "measure_assouad": Quantity(
        "Assouad dimension of a measure",
        (
            Theorem(
                "Fraser and Howroyd, arXiv:1508.03393",
                (*_EQUAL, *_SPONGE),
                (*_GRID, DISTINCT_AXES, APART, IN_SPACE),
            ),
            *_REGULARITY,
        ),
    ),
    "measure_lower": Quantity("lower dimension of a measure", _REGULARITY),
    "measure_ends": Quantity(
        "Frostman and box dimensions of a measure", (_CAWLEY_AND_MAULDIN, _KOLOSSVARY)
    ),
    "measure_spectra": Quantity("Assouad and lower spectra of a measure", ()),
    "lq": Quantity(
        "L^q spectrum for q ≥ 0",
        (
            Theorem("Feng and Wang (2005); Fraser (2016)", _PLANAR, ()),
            _CAWLEY_AND_MAULDIN,
            Theorem("Fraser (2016)", _SIMILAR, (RECTANGLES,)),
            _KOLOSSVARY._replace(kinds=_SPONGE),
        ),
    ),
    "negative_lq": Quantity("L^q spectrum for q < 0", (_CAWLEY_AND_MAULDIN, _KOLOSSVARY)),
    "multifractal": Quantity(
        "multifractal spectrum",
        (_CAWLEY_AND_MAULDIN,),
        (_OVERLAPS, _FULL, _unequal("Bernoulli measures need not attain the spectrum")),
    ),
}

DIMENSIONS = ("lower", "hausdorff", "box", "assouad")
#: Each curve's short name, and its key in the table.
CURVES = {"lower": "lower_spectrum", "intermediate": "intermediate", "assouad": "assouad_spectrum"}
CURVE_NAMES = {curve: TABLE[key].name for curve, key in CURVES.items()}


def standing(carpet: System, key: str) -> Standing:
    quantity = TABLE[key]
    if carpet.kind not in KINDS:
        return Standing(None, reason=not_listed(quantity.name, carpet.kind))
    for kind, why, unless in quantity.refusals:
        if kind == carpet.kind and not (unless and unless.holds(carpet)):
            why += f", and here {why_this_class(carpet)}" if kind not in SEPARATED else ""
            verb = "do" if quantity.is_plural else "does"
            reason = f"the {quantity.name} {verb} not apply to this carpet of class {kind}: {why}"
            return Standing(None, reason=reason)
    for source, kinds, hypotheses in quantity.theorems:
        if carpet.kind in kinds and all(needed.holds(carpet) for needed in hypotheses):
            return Standing("theorem", source)
    return Standing("conjectural")


def applies(carpet: System, key: str) -> bool:
    return standing(carpet, key).status is not None


def status_of(carpet: System, key: str) -> Status:
    """The status of a quantity that applies. One that does not is refused, with the reason."""
    status, _, reason = standing(carpet, key)
    if status is None:
        raise InputError(reason)
    return status


def together(statuses: Iterable[Status | None]) -> Status:
    """The status of several numbers at once."""
    return "conjectural" if "conjectural" in statuses else "theorem"


GOOD_SPONGES = (
    "Das and Simmons state their theorems for good sponges. That was taken to mean that any two "
    "projections of the boxes, on a set of axes along which some cylinder is longest, coincide or "
    "have disjoint interiors, which holds here. Only parts of their paper were read, and not its "
    "correction of 2026, so its hypotheses should be checked in the source"
)


def caveats_of(*sources: str | None) -> list[str]:
    """How far the sources of some theorems were read, unless they were read in full."""
    unread = [x for x in dict.fromkeys(sources) if x and x not in (PAPER, DAS_AND_SIMMONS)]
    caveats = [GOOD_SPONGES] * (DAS_AND_SIMMONS in sources)
    if unread:
        caveats.append(
            f"The hypotheses of {'; '.join(unread)} were taken from abstracts and restatements, "
            "and should be checked in the source"
        )
    return caveats
