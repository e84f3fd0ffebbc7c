"""The lower spectrum and the intermediate dimensions: value against bound, and what they cost."""

import numpy as np

import glvar
from glvar import Carpet
from glvar.classes import family_of
from glvar.formats.theta import theta_grid
from tests import samples as carpets
from tests.benchmarks.measuring import Figure, alone, timed, worst
from tests.samples import GATZOURAS_LALLEY, THETAS, random_carpet


def lower_gap(seed):
    found = glvar.lower_spectrum((random_carpet, carpets.layered_carpet)[seed % 2](seed), THETAS)
    return abs(found.value - found.bound).max()


def baranski_gap(seed):
    carpet = carpets.random_grid(seed)
    both = [glvar.lower_spectrum(c, THETAS) for c in (carpet, carpets.with_axes(carpet, (1, 0)))]
    return np.ptp([(f.value, f.bound)[k] for f in both for k in (0, 1)], axis=0).max()


def large_lower(columns):
    carpet = Carpet.from_columns(carpets.large_columns(columns, 100))
    glvar.lower_spectrum(glvar.load("figure-1"), 0.3)
    return timed(glvar.lower_spectrum, carpet, 0.3)[0]


def lower(smoke):
    yield worst("b ≤ a, value to bound", lower_gap, 1000, "<= 1e-9", smoke)
    yield worst("Barański, with axes exchanged", baranski_gap, 200, "<= 1e-7", smoke)
    grid = theta_grid(2 if smoke else 100)
    for names in [*GATZOURAS_LALLEY, "sorted-columns"], ["plateau"]:
        slowest = max(timed(glvar.lower_spectrum, glvar.load(name), grid)[0] for name in names)
        yield Figure(f"100 points, slowest up to {names[-1]}", slowest, "s")
    seconds, memory = alone(large_lower, 2 if smoke else 1000)
    yield Figure("one point of 100,000 maps in 1,000 columns", seconds, "s")
    yield Figure("    memory", memory, "MB", "<= 1000")


def intermediate_gap(seed):
    carpet, thetas = random_carpet(seed), [0.01, 0.1, 0.3, 0.6, 0.9, 0.999, 1 - 1e-6]
    return glvar.intermediate(
        carpet, np.maximum(thetas, family_of(carpet).covers().least_theta)
    ).miss.max()


def formula_gap(seed):
    m, n, counts = carpets.random_counts(seed)
    kinks = (np.log(m) / np.log(n)) ** np.arange(1, 5)
    found = glvar.intermediate(carpets.grid_carpet(m, n, counts), [*THETAS[2:], *kinks])
    return abs(found.value - found.dual).max()


def intermediate(smoke):
    yield worst("value to bound", intermediate_gap, 310, "<= 1e-8", smoke)
    short = [
        family_of(random_carpet(seed)).covers().least_theta > 0.01
        for seed in range(1 if smoke else 310)
    ]
    yield Figure("    carpets that stop short of θ = 0.01", sum(short), target="<= 10")
    yield worst("value to the published formula", formula_gap, 200, "<= 1e-9", smoke)
    grid = theta_grid(1 if smoke else 50)
    slowest = max(timed(glvar.intermediate, glvar.load(name), grid)[0] for name in GATZOURAS_LALLEY)
    yield Figure("50 points, slowest built-in example", slowest, "s")
    large = Carpet.from_columns(carpets.large_columns(10, 20))
    yield Figure("50 points, 200 distinct maps", timed(glvar.intermediate, large, grid)[0], "s")
