"""Measures, the Hausdorff dimension of sponges, and the curves beyond Gatzouras–Lalley carpets."""

import numpy as np
from joblib import Parallel, delayed

import glvar
from glvar.classes import family_of
from glvar.formats.theta import theta_grid
from tests.benchmarks.measuring import Figure, alone, timed, worst
from tests.geometric import best_free_path
from tests.samples import (
    planar_carpet,
    random_grid,
    random_grid_sponge,
    random_sponge,
    random_weights,
    uneven_cells,
    weakly_dominated,
)


def measure_gap(carpet, seed):
    """The worst distance to a bound, and the worst breach of T(0) = box, T(1) = 0 or convexity."""
    weights = random_weights(carpet, seed)
    found = glvar.multifractal(carpet, np.arange(-20.0, 21), weights=weights)
    ends = found.lq[20:22] - [glvar.dimensions(carpet).box, 0]
    ratios = glvar.bernoulli(carpet, weights=weights)
    return max(found.miss.max(), ratios.miss.max(), abs(ends).max(), -np.diff(found.lq, 2).min())


def iterate_gap(seed):
    carpet = planar_carpet(seed)
    once = glvar.from_dict(carpet.to_dict() | {"p": random_weights(carpet, seed)})
    found = [
        (glvar.multifractal(c, [-20, 0.5, 20]), glvar.bernoulli(c, [0.3, 0.8]))
        for c in (once, once.iterate(2))
    ]
    return np.ptp([[*m.lq, *m.beta, *b.lower, *b.assouad] for m, b in found], axis=0).max()


def _large_measure(size, count):
    carpet = uneven_cells(1, 2, size, count)
    weights = random_weights(carpet, 0)
    return [
        timed(call, carpet, weights=weights)[0] for call in (glvar.bernoulli, glvar.multifractal)
    ]


def measures(smoke):
    yield worst(
        "carpets",
        lambda seed: measure_gap(planar_carpet(seed + 2 * smoke), seed),
        300,
        "<= 1e-8",
        smoke,
    )
    if smoke:
        return
    yield worst("second iterates", iterate_gap, 30, "<= 1e-8", smoke)
    for call, grid in (
        (glvar.bernoulli, theta_grid(50)),
        (glvar.multifractal, np.linspace(-20, 20, 50)),
    ):
        yield Figure(
            f"50 points of {call.__name__}, on fraser", timed(call, "fraser", grid)[0], "s"
        )
    sponges = random_grid_sponge, random_sponge, random_sponge, random_sponge
    yield worst(
        "sponges", lambda seed: measure_gap(sponges[seed % 4](seed), seed), 50, "<= 1e-8", smoke
    )
    (ratios, moments), memory = alone(_large_measure, 140, 10_000)
    yield Figure("10,000 maps, default grid: bernoulli", ratios, "s")
    yield Figure("    multifractal", moments, "s")
    yield Figure("    peak memory", memory, "MB", "< 1000")


def _ends(seed):
    seconds, found = timed(glvar.hausdorff, random_sponge(seed))
    return found.upper_bound - found.value, seconds


def sponge_gap(seed):
    sponge = random_grid_sponge(seed)
    thetas = np.maximum([0.3, 0.8], family_of(sponge).covers().least_theta)
    by_potential = glvar.hausdorff(sponge, degree=2).value - glvar.hausdorff(sponge).value
    return max(
        *glvar.intermediate(sponge, thetas).miss,
        *glvar.lower_spectrum(sponge, thetas).miss,
        abs(by_potential),
    )


def sponges(smoke):
    seeds = range(1 if smoke else 300)
    gaps, seconds = np.transpose(Parallel(n_jobs=1 if smoke else -1)(map(delayed(_ends), seeds)))
    yield Figure(f"Hausdorff ends within 1e-7, of {len(seeds)}", (gaps <= 1e-7).sum())
    yield Figure("    median time", np.median(seconds), "s")
    yield Figure("    longest time", seconds.max(), "s")
    for seed in np.flatnonzero(gaps > 1e-7):
        yield Figure(f"    seed {seed} stays apart by", gaps[seed])
    yield worst("equal boxes, value to bound", sponge_gap, 100, "<= 1e-7", smoke)


def planar_gap(seed):
    carpet = random_grid(seed) if seed % 2 else weakly_dominated(seed)
    thetas = np.linspace(max(0.05, family_of(carpet).covers().least_theta), 1, 6)[:-1]
    both = [glvar.intermediate(c, thetas) for c in (carpet, carpet.placed().transposed())]
    return np.ptp([(found.value, found.bound)[k] for found in both for k in (0, 1)], axis=0).max()


def free_path_excess(seed):
    carpet = random_grid(seed)
    theta = max(0.6, family_of(carpet).covers().least_theta)
    return best_free_path(carpet, theta, seed) - glvar.intermediate(carpet, theta).bound[0]


def planar(smoke):
    yield worst(
        "with axes exchanged", lambda seed: planar_gap(seed + 4 * smoke), 200, "<= 1e-8", smoke
    )
    if not smoke:
        yield worst("a free path's excess over the bound", free_path_excess, 40, "<= 0", smoke)
