"""Every question that glvar can be asked about a set, each refused until a family answers it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar, get_args

import numpy as np

from glvar.arrays import Floats, Progress
from glvar.blocks import Table
from glvar.carpets.sets import FractalSet, sense_of
from glvar.carpets.standings import CURVE_NAMES, TABLE, Standing, Status, not_listed
from glvar.choices import MethodName, require_one_of
from glvar.errors import InputError
from glvar.progress import solved_at
from glvar.results.spectra import Outcome
from glvar.results.transitions import Transitions

if TYPE_CHECKING:
    from glvar.duality.maximisers import Maximiser
    from glvar.geometry.lengths import Lengths
    from glvar.hausdorff_search.bounds import Hausdorff
    from glvar.variational.engine.solution import Solution
    from glvar.variational.intermediate.covers import Covers
    from glvar.variational.lower.solver import Square
    from glvar.variational.stages.derivatives import Derivatives

Set = TypeVar("Set", bound=FractalSet)
Answer = TypeVar("Answer", bound=Callable[..., Any])
#: A closed form, at each of many values of θ.
Formula = Callable[[Floats], Floats]


def remembered(method: Answer) -> Answer:
    """Keep a method's answers for the last few sets. Families of equal sets are equal."""
    return lru_cache(maxsize=8)(method)  # type: ignore[return-value]


class ClosedForms(NamedTuple):
    """The dimensions that take no search. None stands where one does not apply."""

    #: Bounds on the box dimension, which are equal unless it takes a solver; or why there is none.
    box: tuple[float, float] | str
    assouad: float | None = None
    lower: float | None = None
    constants: Mapping[str, float] = {}  # of the paper, under their names in `Dimensions`


class SpectrumSolver(Protocol):
    """The Assouad spectrum of one set. It is fastest on θ in ascending order."""

    def solve(self, theta: float) -> Any:
        """The maximum, with the measures that attain it."""

    def outcome(self, theta: float) -> Outcome: ...


class SquareSolver(Protocol):
    """The lower spectrum of one set."""

    def solve(self, theta: float) -> Solution[Square]: ...

    def kinks(self) -> list[float]: ...


@dataclass(frozen=True)
class Family(Generic[Set]):
    """One set, as its class sees it. A family overrides `standing` and the questions it answers."""

    carpet: Set

    #: The class in words, for a reader who does not know its short name.
    description: ClassVar[str] = "set"
    #: Sentences that go with its Assouad spectrum.
    remarks: ClassVar[tuple[str, ...]] = ()
    #: The keys of the quantities that take no long search, and "KEY transitions" likewise.
    quick: ClassVar[frozenset[str]] = frozenset()
    #: What gives the bound above its Assouad spectrum.
    bounded_by: ClassVar[str] = "the multipliers"

    def refusal(self, question: str) -> InputError:
        return InputError(not_listed(question, self.carpet.kind))

    def standing(self, key: str) -> Standing:
        """Of a quantity in the table of standings: its status and source, or why it has none."""
        return Standing(None, reason=str(self.refusal(TABLE[key].name)))

    def applies(self, key: str) -> bool:
        return self.standing(key).status is not None

    def status(self, key: str) -> Status:
        """The status of a quantity that applies. One that does not is refused, with the reason."""
        status, _, reason = self.standing(key)
        if status is None:
            raise InputError(reason)
        return status

    @property
    def holds(self) -> str | None:
        return sense_of(self.carpet)

    @property
    def has_transitions(self) -> bool:
        return type(self).transitions is not Family.transitions

    def within_limits(self) -> AbstractContextManager[None]:
        """Inside this, a failed solve on a set past a stated limit is reported as that limit."""
        return nullcontext()

    # The dimensions.

    def closed_forms(self) -> ClosedForms:
        raise self.refusal("list of dimensions")

    def box_bounds(self) -> tuple[float, float]:
        if isinstance(box := self.closed_forms().box, str):
            raise InputError(box)
        return box

    def box_dimension(self) -> float:
        return self.box_bounds()[1]

    def limit_bounds(self) -> tuple[float, float]:
        """On the quasi-Assouad dimension, which is the Assouad spectrum at θ = 1."""
        assouad = self.closed_forms().assouad
        assert assouad is not None
        return assouad, assouad

    def box_measure(self) -> Floats:
        """The letter frequencies that most approximate cubes of a small scale begin with."""
        raise self.refusal("measure of box dimension")

    def hausdorff(self) -> Hausdorff:
        raise self.refusal(TABLE["hausdorff"].name)

    def hausdorff_by_a_potential(self) -> Callable[[int], Hausdorff] | None:
        """The same by a potential of at most the given degree, if the class has one."""
        return None

    # The Assouad spectrum.

    def solvers(self) -> Mapping[str, Callable[[str | None], SpectrumSolver]]:
        """For each method that solves a program, its solver. The default method comes first."""
        return {}

    def formula(self) -> Formula | None:
        """The dual formula, if the class has one. It checks the solvers, and is the method dual."""
        return None

    def dual(self, thetas: Floats, found: Sequence[Outcome] | None) -> Floats:
        """The dual formula where a solver's outcomes are to be checked; NaN if there is none."""
        formula = self.formula()
        return formula(thetas) if formula else np.full(len(thetas), np.nan)

    def multiplier(self, found: Outcome) -> float | None:
        """The t at which the dual formula attains its minimum, if the class has a formula."""
        return None

    def weights_table(self, vectors: Mapping[str, Floats]) -> list[str | Table]:
        """Vectors with an entry for each listed map, side by side."""
        raise self.refusal("maximising measures")

    def exact_maximisers(self) -> Callable[[Floats], Sequence[Maximiser]] | None:
        """Those of the dual route, with which the solver's are compared, if the class has them."""
        return None

    def why_not(self, method: str) -> InputError:
        return self.refusal(f"method {method}")

    def method(self, wanted: str | None, *, with_maximiser: bool = False) -> str:
        """The method that was asked for, or else the default."""
        self.status("assouad_spectrum")
        if wanted is None:
            wanted = next(iter(self.solvers()))
        names = [name for name in get_args(MethodName) if name != "dual" or not with_maximiser]
        require_one_of("method", wanted, names)
        if not (wanted in self.solvers() or (wanted == "dual" and self.formula())):
            raise self.why_not(wanted)
        return wanted

    def solver(self, method: str | None = None, solver: str | None = None) -> SpectrumSolver:
        name = self.method(method, with_maximiser=True)
        return self.solvers()[name](solver)

    def outcomes(
        self, method: str, thetas: Floats, solver: str | None, progress: Progress | None
    ) -> list[Outcome] | None:
        """What the method finds at each θ; None if it solves no program, and is the `formula`."""
        if method not in self.solvers():
            return None
        with self.within_limits():
            outcome = self.solvers()[method](solver).outcome
            return solved_at(thetas, outcome, CURVE_NAMES["assouad"], progress)

    def transitions(self, method: str | None) -> Transitions:
        raise self.refusal("transitions of the Assouad spectrum")

    # The other curves.

    def lower_solver(self, solver: str | None, tol: float) -> SquareSolver:
        raise self.refusal(CURVE_NAMES["lower"])

    def lower_transitions(self) -> Transitions:
        raise self.refusal("transitions of the lower spectrum")

    def covers(self) -> Covers:
        """The solver of the intermediate dimensions."""
        raise self.refusal(CURVE_NAMES["intermediate"])

    def intermediate_formula(self) -> Formula | None:
        """A published formula that checks them, if the class has one. It is NaN past its limit."""
        return None

    def intermediate_transitions(self, down_to: float | None) -> Transitions:
        raise self.refusal("transitions of the intermediate dimensions")

    # The derivatives in the lengths.

    def spectrum_derivatives(self, lengths: Sequence[Lengths]) -> Callable[[float], Derivatives]:
        raise self.refusal(TABLE["derivatives"].name)

    def box_derivatives(self, lengths: Sequence[Lengths]) -> Derivatives:
        raise self.refusal(TABLE["derivatives"].name)

    def hausdorff_derivatives(self, lengths: Sequence[Lengths]) -> Derivatives:
        raise self.refusal(TABLE["derivatives"].name)
