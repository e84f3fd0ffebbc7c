"""The search for a cycle of high dimension. Nothing here is trusted: a cycle is valued exactly.

It maximises z subject to E(σ)/σ ≥ z at every scale where E bends, over the weights and the lengths
of the pieces. That is not concave, so it starts from several short cycles, and then cuts the pieces
of the best ones in two.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np
from scipy.optimize import nnls
from scipy.special import softmax

from glvar.arrays import NUDGE, Floats
from glvar.carpets.carpet import Carpet
from glvar.geometry.chains import corners_of
from glvar.geometry.masses import measure_dimension
from glvar.geometry.projections import blocks_of
from glvar.hausdorff_search.cycles import Cycle, CyclePiece, Mixtures, Periods
from glvar.hausdorff_search.margins import widest_margin
from glvar.progress import tracked

_MOST_MEASURES = 9  # of which the pieces are mixtures
_MOST_VARIABLES = 250  # the cost of a step grows as the cube of this
_FIRST_PIECES = 12
_LOG_FACTORS = 4.0, 9.0, 18.0
_KEPT = 2  # starts that are refined
_AT_REST = 1e-5  # from the dimension of a Bernoulli measure
_STEPS = 120
_MAGNIFIED = 30  # the ratios vary by hundredths, and the first steps should be of ordinary size


@dataclass(frozen=True, eq=False)
class _Trial:
    """A row for each piece: the logarithm of the growth of the word, and those of the shares."""

    mixtures: Mixtures
    table: Floats

    def periods(self, tables: Floats) -> Periods:
        times = np.exp(np.cumsum(tables[..., 0], axis=1))
        shares = softmax(tables[..., 1:], axis=-1)
        return Periods(self.mixtures, shares, np.diff(times, prepend=1), times[:, -1] - 1)

    @cached_property
    def value(self) -> float:
        return float(self.periods(self.table[None]).dimensions()[0])

    def halved(self) -> "_Trial":
        table = np.repeat(self.table, 2, axis=0)
        table[:, 0] /= 2
        return _Trial(self.mixtures, table)

    def improved(self) -> "_Trial":
        shape, best = self.table.shape, self

        def ratios(points: Floats) -> Floats:
            periods = self.periods(points.reshape(-1, *shape))
            return _MAGNIFIED * periods.ratios(periods.bends())

        def jacobian(x: Floats) -> Floats:
            """It is asked for once at each step, which is the time to keep the best so far."""
            nonlocal best
            latest = _Trial(self.mixtures, x.reshape(shape).copy())
            best = max(best, latest, key=lambda trial: trial.value)
            here, *moved = ratios(x + NUDGE * np.eye(len(x) + 1, len(x), -1))
            return np.asarray((moved - here).T / NUDGE)

        row = [(0.3 / shape[0], 36 / shape[0]), *[(-15, 15)] * (shape[1] - 1)]
        bounds = [*row * shape[0], (None, None)]
        widest_margin(
            lambda x: ratios(x)[0],
            jacobian,
            self.table.ravel(),
            steps=_STEPS,
            error=1e-7,
            bounds=bounds,
        )
        return best

    def cycle(self) -> Cycle:
        found = self.periods(self.table[None])
        weights = found.shares[0] @ self.mixtures.measures
        pieces = tuple(map(CyclePiece, found.lengths[0].tolist(), weights))
        return Cycle(self.value, float(1 + found.growth[0]), pieces)


def best_cycle(carpet: Carpet, peaks: Floats) -> Cycle:
    """The best that is found. `peaks` are the local maximisers of D, the highest first."""
    blocks = blocks_of(carpet)
    corners = [(carpet.logs == carpet.logs[m]).all(axis=1) for m in corners_of(carpet.logs)[:4]]
    extremes = np.array([maps / maps.sum() for maps in corners])
    if blocks.max() < _MOST_MEASURES:
        measures = (blocks == np.arange(blocks.max() + 1)[:, None]) / np.bincount(blocks)[:, None]
    else:
        measures = np.vstack([peaks[:4], extremes])
    mixtures = Mixtures.of(carpet, measures)
    starts = [_Trial(mixtures, table) for table in _starts(measures, peaks, extremes)]
    trials = [start.improved() for start in tracked(starts, "short cycles")]
    heights = np.array([measure_dimension(carpet, w) for w in peaks])

    def promise(trial: _Trial) -> tuple[bool, float]:
        """A start that has come to rest on a peak of D gains nothing from more pieces."""
        return bool(abs(heights - trial.value).min() > _AT_REST), trial.value

    trials = sorted(trials, key=promise, reverse=True)[:_KEPT]
    for _ in tracked(range(2), "longer cycles"):
        if 2 * trials[0].table.size <= _MOST_VARIABLES:
            trials = [max((trial.halved().improved() for trial in trials), key=promise)]
    return trials[0].cycle()


def _starts(measures: Floats, peaks: Floats, extremes: Floats) -> Iterator[Floats]:
    """Cycles through the highest peaks, and through the extreme shapes, in both directions."""
    tours = [peaks[[0, *others]] for others in permutations(range(1, min(len(peaks), 3))) if others]
    leaning = 0.7 * extremes + 0.3 * peaks.mean(axis=0)
    for tour in *tours, leaning, leaning[::-1]:
        shares = np.array([nnls(measures.T, w)[0] for w in tour]) + 1e-2
        logs = np.log(shares)[np.arange(_FIRST_PIECES) * len(tour) // _FIRST_PIECES]
        for log_factor in _LOG_FACTORS:
            yield np.column_stack([np.full(_FIRST_PIECES, log_factor / _FIRST_PIECES), logs])
