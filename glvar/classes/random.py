"""Random carpets in the one-variable model, whose numbers hold almost surely: docs/random.md."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from glvar.arrays import Floats, runs
from glvar.blocks import Table
from glvar.carpets.numbers import brief
from glvar.carpets.random import RandomCarpet
from glvar.carpets.standings import DIMENSIONS, TABLE, Standing, not_listed
from glvar.classes import family_of
from glvar.classes.family import ClosedForms, Family, Formula, SpectrumSolver, remembered
from glvar.duality.formula import assouad_spectrum
from glvar.duality.random import ends_of, random_minimum
from glvar.geometry.choices import choices_of
from glvar.geometry.columns import columns_of
from glvar.hausdorff_search.bounds import Hausdorff, known_exactly
from glvar.results.measures import CarpetWeights
from glvar.results.spectra import Outcome
from glvar.results.weights import weights_table


class Random(Family[RandomCarpet]):
    description = "random carpet"
    quick = frozenset({"hausdorff", "assouad_spectrum"})

    @property
    def _alone(self) -> Family[Any] | None:
        """If one carpet is drawn every time, the set is that carpet."""
        return family_of(self.carpet.carpets[0]) if len(self.carpet.carpets) == 1 else None

    def standing(self, key: str) -> Standing:
        if self._alone and key in (*DIMENSIONS, "assouad_spectrum"):
            return self._alone.standing(key)
        if key == "hausdorff" and any(x.kind != "bedford-mcmullen" for x in self.carpet.carpets):
            why = "one of its carpets has unequal rectangles, and we know no formula then"
            return Standing(None, reason=not_listed(TABLE[key].name, self.carpet.kind, why))
        if key in ("hausdorff", "box", "assouad", "assouad_spectrum"):
            return Standing("conjectural")
        return super().standing(key)

    @remembered
    def closed_forms(self) -> ClosedForms:
        constants, t_max = choices_of(self.carpet).constants, ends_of(self.carpet)[1].t
        box, each = constants.projection + constants.t_min, [*map(columns_of, self.carpet.carpets)]
        return ClosedForms(
            (box, box),
            assouad=max(c.projection for c in each) + max(c.t_max for c in each),
            lower=self._alone.closed_forms().lower if self._alone else None,
            constants=constants.by_name()
            | {"t_max": t_max, "quasi_assouad": constants.projection + t_max},
        )

    def limit_bounds(self) -> tuple[float, float]:
        return (self.closed_forms().constants["quasi_assouad"],) * 2

    def hausdorff(self) -> Hausdorff:
        """E log Σ n_j^γ / E A, where n_j counts a column's maps and γ = E A / E B."""
        status, choices = self.status("hausdorff"), choices_of(self.carpet)
        if self._alone:
            return replace(self._alone.hausdorff(), holds=self.holds)
        A, B = choices.chances @ np.array([each.logs[0] for each in self.carpet.carpets])
        log_counts = choices.columns.log_sums(np.zeros(len(choices.columns.A)))
        value = choices.mean_log_sum(A / B * log_counts, choices.carpet_of_column) / A
        return replace(known_exactly(float(value), status), holds=self.holds)

    def solvers(self) -> Mapping[str, Callable[[str | None], SpectrumSolver]]:
        return {"dinkelbach": partial(_WithShares, self)}

    def formula(self) -> Formula:
        return partial(assouad_spectrum, self.carpet)

    def multiplier(self, found: Outcome) -> float:
        return random_minimum(self.carpet, found.theta).at.t

    def by_carpet(self, vector: Floats) -> list[Floats]:
        """Weights on all the maps, as a probability vector for each carpet."""
        parts = [vector[run] for run in runs(len(each.scales) for each in self.carpet.carpets)]
        return [part / (part.sum() or 1) for part in parts]

    def weights_table(self, vectors: Mapping[str, Floats]) -> list[str | Table]:
        parts, blocks = (
            {name: self.by_carpet(x) for name, x in vectors.items()},
            list[str | Table](),
        )
        for k, (carpet, chance) in enumerate(
            zip(self.carpet.carpets, self.carpet.chances, strict=True)
        ):
            blocks.append(f"Where carpet {k + 1} is drawn, which has the chance {brief(chance)}:")
            blocks += weights_table(carpet, {name: part[k] for name, part in parts.items()})
        return blocks


class _WithShares:
    """The two regions on the maps of all the carpets."""

    def __init__(self, family: Random, solver: str | None) -> None:
        from glvar.variational.theorem.alphabets import of_choices
        from glvar.variational.theorem.solver import TheoremSolver

        letters = of_choices(choices_of(family.carpet))
        self._family = family
        self._regions = TheoremSolver(letters, family.status("assouad_spectrum"), solver)
        self.outcome = self._regions.outcome

    def solve(self, theta: float) -> Any:
        found, family = self._regions.solve(theta), self._family
        chances = map(float, family.carpet.chances)
        parts = zip(chances, family.by_carpet(found.v), family.by_carpet(found.w), strict=True)
        by_carpet = tuple(CarpetWeights(k, *part) for k, part in enumerate(parts, 1))
        return replace(found, by_carpet=by_carpet, holds=family.holds)
