"""The stage programs: speed against solving every order, size, certificates, and kinks."""

import numpy as np

import glvar
from glvar.formats.theta import rho_of, theta_grid
from glvar.variational.stages.solver import StageSolver
from tests.benchmarks.measuring import Figure, alone, timed, worst
from tests.samples import mostly_homogeneous, random_carpet, random_grid, uneven_cells


def every_order(carpet, thetas):
    """The baseline: each order that can occur, solved from cold at each θ."""
    orders = StageSolver(carpet).orders
    return [
        max(order.solve(rho_of(theta), None).value for order in orders if order.can_occur(theta))
        for theta in thetas
    ]


def against_every_order(smoke):
    for seed in [0] if smoke else [0, 1, 2]:
        carpet = random_grid(seed, 3, 2 if smoke else 3)
        thetas = theta_grid(1 if smoke else 100).tolist()
        (slow, expected), (quick, found) = (
            timed(call, carpet, thetas) for call in (every_order, glvar.spectrum)
        )
        yield Figure(f"sponge {seed}: 100 points", quick, "s")
        yield Figure("    time to solve every order, over that", slow / quick, target=">= 5")
        yield Figure("    largest difference", abs(found.value - expected).max(), target="<= 1e-8")


def _large(dimension, size, count):
    carpet = uneven_cells(1, dimension, size, count)
    glvar.spectrum("plateau", 0.5)
    seconds, found = timed(glvar.spectrum, carpet, 0.5)
    return seconds, found.miss.max()


def large_stages(smoke):
    for what, dimension, sizes in (
        [] if smoke else [("Barański", 2, (140, 440)), ("sponge", 3, (28, 60))]
    ):
        times = []
        for size, count in zip(sizes, (10_000, 100_000), strict=True):
            (seconds, miss), memory = alone(_large, dimension, size, count)
            times.append(seconds)
            yield Figure(f"{what}, {count:,} maps: one θ", seconds, "s")
            yield Figure("    distance to the bound", miss, target="<= 1e-8")
            yield Figure("    peak memory", memory, "MB", "< 1000")
        yield Figure("    ten times the maps take longer by", times[1] / times[0], target="<= 15")


def certified_error(carpet, seed):
    theta = np.random.default_rng(seed).integers(1, 100) / 100
    found = glvar.certify(carpet, theta)
    assert glvar.verify(found).valid
    assert found.upper - found.lower <= 1e-30
    return abs(float(found.lower) - glvar.solve(carpet, theta).value)


def kink_error(seed):
    carpet = random_carpet(seed, 12) if seed % 2 else mostly_homogeneous(seed)
    exact = [t.theta for t in glvar.transitions(carpet).transitions if t.order == 1]
    found = [t.theta for t in glvar.transitions(carpet, method="stages").transitions]
    return abs(np.subtract(found, exact)).max(initial=0) if len(found) == len(exact) else np.inf


def stages(smoke):
    yield from against_every_order(smoke)
    for what, count, error in [
        ("Barański", 100, lambda seed: certified_error(random_grid(seed), seed)),
        ("sponge", 20, lambda seed: certified_error(random_grid(seed, 3, 2 if smoke else 3), seed)),
    ]:
        yield worst(f"solver to certificate, {what}", error, count, "<= 1e-8", smoke)
    yield worst("kinks against Theorem A", kink_error, 300, "<= 1e-7", smoke)
    for what, dimension, size in ("Barański carpets", 2, 3), ("small sponges", 3, 2):
        carpets = [random_grid(seed, dimension, size) for seed in range(0 if smoke else 6)]
        times = [timed(glvar.transitions, carpet)[0] for carpet in carpets]
        yield Figure(f"transitions of six {what}: slowest", max(times, default=0), "s")
