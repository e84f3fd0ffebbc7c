"""The masses that a Bernoulli measure gives to projected letters, and its local dimensions."""

from dataclasses import dataclass

import numpy as np

from glvar.arrays import TINY, Floats, run_starts
from glvar.carpets.carpet import Carpet
from glvar.carpets.occurrence import Axes
from glvar.carpets.system import projected_classes
from glvar.geometry.chains import rankings
from glvar.geometry.measure import log_counts
from glvar.logsums import log_sum


@dataclass(frozen=True, eq=False)
class Masses:
    """Positive weights on the listed maps. A weight is shared by a map's copies."""

    carpet: Carpet
    log_weights: Floats

    def on(self, axes: Axes) -> Floats:
        """log p^S: for each listed map, the weight of all that agree on S with a copy of it."""
        if len(axes) == self.carpet.dimension:
            return self.log_weights - log_counts(self.carpet)
        if not axes:
            return np.zeros(len(self.log_weights))
        classes = projected_classes(self.carpet, axes)
        order = np.argsort(classes, kind="stable")
        starts = run_starts(classes[order])
        return log_sum(self.log_weights[order], starts, classes[order])[classes]

    def local_dimension(self, w: Floats) -> float:
        """α(w), at a point whose letters have the frequencies w."""
        return float(sum(self.terms(w)[0].values()))

    def terms(self, w: Floats, tie: float = 0.0) -> list[dict[Axes, float]]:
        """α(w) as a term for each group of axes, for each ranking that fits the χ_k(w).

        The best fit comes first. Exponents within the relative `tie` may be ranked either way.
        """
        chi, found = w @ self.carpet.logs, []

        def disorder(ranking: tuple[tuple[Axes, ...], list[Axes]]) -> float:
            return float(np.maximum(-np.diff([chi[group[0]] for group in ranking[0]]), 0).sum())

        best, *others = sorted(rankings(self.carpet), key=disorder)
        for groups, chain in best, *(x for x in others if disorder(x) < tie * chi.max()):
            steps = -np.diff([self.on(axes) for axes in chain], axis=0) @ w
            found.append({g: step / chi[g[0]] for step, g in zip(steps, groups, strict=True)})
        return found


def measure_dimension(carpet: Carpet, w: Floats) -> float:
    """D(w), the Hausdorff dimension of the Bernoulli measure (Feng and Hu)."""
    return Masses(carpet, np.log(np.maximum(w, TINY))).local_dimension(w) + 0.0
