"""Sofic and random carpets."""

import numpy as np
from joblib import Parallel, delayed

import glvar
from tests.benchmarks.measuring import Figure, timed, worst
from tests.graphs import composed_miss, seeded_graph, seeded_miss, stored
from tests.samples import large_columns


def sofic(smoke):
    seeds = range(1 if smoke else 200)
    widths = np.array(Parallel(n_jobs=1 if smoke else -1)(map(delayed(seeded_miss), seeds)))
    yield Figure("seeded graphs that close to 1e-8, of 200", (widths <= 1e-8).sum(), "", ">= 195")
    yield Figure("the widest bracket", widths.max())
    times = [timed(glvar.solve, seeded_graph(seed), 0.2 + seed / 500)[0] for seed in seeds]
    yield Figure("one θ on a new graph: median", np.median(times), "s")
    yield Figure("one θ on a new graph: longest", max(times), "s")
    seconds, found = timed(glvar.hausdorff, stored("shear.toml"))
    yield Figure("the Hausdorff dimension of shear", seconds, "s")
    yield Figure("between its bounds", found.upper_bound - found.lower_bound, "", "<= 1e-6")
    equal = (glvar.hausdorff(seeded_graph(seed)) for seed in seeds[:90:3])
    apart = [x.upper_bound - x.lower_bound for x in equal]
    yield Figure("between the Hausdorff bounds of 30 graphs: median", np.median(apart))
    yield Figure("between the Hausdorff bounds of 30 graphs: widest", max(apart))


def _carpet(*sizes):
    return glvar.Carpet.from_columns(large_columns(*sizes))


def random(smoke):
    yield worst("against composed carpets", composed_miss, 200, "<= 1e-9", smoke)
    for count, columns, each in [(2, 2, 2)] + [(5, 4, 5), (10, 30, 30)] * (not smoke):
        choices = [(_carpet(columns, each, seed), f"1/{count}") for seed in range(count)]
        carpets = glvar.RandomCarpet.from_carpets(choices), _carpet(count * columns, each)
        mixed, plain = (
            sum(timed(glvar.spectrum, carpet, theta, repeats=3)[0] for theta in (0.1, 0.4, 0.7))
            for carpet in carpets
        )
        what = f"{count * columns * each:,} maps in {count} carpets, over one carpet"
        yield Figure(what, mixed / plain, "×", "<= 3")
