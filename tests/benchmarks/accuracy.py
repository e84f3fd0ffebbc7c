"""The gap to τ* on seeded random carpets: 1,000 small ones, and 400 large."""

import numpy as np
from joblib import Parallel, delayed

import glvar
from tests.benchmarks.measuring import Figure
from tests.oracles import precise_spectrum
from tests.samples import THETAS, random_carpet

TARGETS = {"dinkelbach": "<= 1e-9", "stages": "<= 1e-8", "τ* against mpmath": "<= 1e-12"}


def hard_thetas(carpet):
    """A spread from 1e-6 to 1 − 1e-6, the transitions, and the edges of both regions."""
    known, shape = glvar.dimensions(carpet), glvar.transitions(carpet)
    edges = [
        (1 + x) / kappa for kappa in (known.kappa_min, known.kappa_max) for x in (-1e-9, 0, 1e-9)
    ]
    inside = [(part.theta_min + part.theta_max) / 2 for part in shape.parts]
    thetas = [*THETAS, *edges, *inside, *(found.theta for found in shape.transitions)]
    return [theta for theta in thetas if 1e-6 <= theta <= 1 - 1e-6]


def largest_gap(carpet, method="dinkelbach"):
    return glvar.spectrum(carpet, hard_thetas(carpet), method=method).gap.max()


def errors(seed):
    carpet = random_carpet(seed)
    thetas = hard_thetas(carpet)[seed % 5 :: 5]
    expected = precise_spectrum(carpet, thetas)
    formula = abs(glvar.duality.assouad_spectrum(carpet, thetas) - expected).max()
    return largest_gap(carpet), largest_gap(carpet, "stages"), formula


def working_set_gap(seed):
    carpet = next(glvar.random_carpets(1, [130, 300, 1000, 5000][seed % 4], seed))
    return glvar.spectrum(carpet, [*hard_thetas(carpet), *np.linspace(0, 1, 31)]).gap.max()


def accuracy(smoke):
    """A failed solve raises, and so ends the run."""
    seeds = range(1 if smoke else 1000)
    parallel = Parallel(n_jobs=1 if smoke else -1)
    table = np.array(parallel(map(delayed(errors), seeds)))
    for (name, target), column in zip(TARGETS.items(), table.T, strict=True):
        worst = f"{name}: worst of {len(seeds):,} carpets (seed {column.argmax()})"
        yield Figure(worst, column.max(), target=target)
        yield Figure("    median of the carpets' worst", np.median(column))
    gaps = parallel(map(delayed(working_set_gap), seeds[:400]))
    yield Figure(f"working set: worst of {len(gaps)} carpets", max(gaps), target="<= 1e-9")
