"""What the other calls cost, and how near counting comes."""

import math
from operator import truediv

import glvar
from glvar.formats.theta import theta_grid
from tests.benchmarks.measuring import Figure, timed
from tests.samples import GATZOURAS_LALLEY, random_grid


def calls(smoke):
    carpets = [glvar.load(name) for name in GATZOURAS_LALLEY[: 1 if smoke else None]]
    grid, seeds = theta_grid(2 if smoke else 100), range(0 if smoke else 5)
    planar = [glvar.load("plateau"), *(random_grid(seed) for seed in seeds)]
    sponges = [glvar.load("sponge"), *(random_grid(seed, 3) for seed in seeds)]
    for what, cases, call, *arguments in [
        ("100 points, Gatzouras–Lalley examples", carpets, glvar.spectrum, grid),
        ("100 points, small Barański carpets", planar, glvar.spectrum, grid),
        ("one point, small sponges", sponges, glvar.solve, 0.5),
        ("Hausdorff dimension", carpets + planar, glvar.hausdorff),
        ("certificate of 50 digits", carpets, glvar.certify, "0.27", 50),
        ("certificate of 1,000 digits", carpets, glvar.certify, "0.27", 1000),
    ]:
        slowest = max(timed(call, carpet, *arguments)[0] for carpet in cases)
        yield Figure(f"{what}: slowest", slowest, "s")


def counting(smoke):
    planar = {
        name: carpet
        for name in glvar.examples()
        if isinstance(carpet := glvar.load(name), glvar.Carpet) and carpet.dimension == 2
    }
    sponges = {"sponge": glvar.load("sponge")}
    sponges |= {f"random sponge {seed}": random_grid(seed, 3, 2) for seed in range(3)}
    thetas = ["0.5"] if smoke else ["0.1", "0.27", "0.5", "0.9"]
    for name, carpet in list((planar | sponges).items())[: 1 if smoke else None]:
        seconds = {"seconds": 1} if smoke else {}
        runs = [timed(glvar.count, carpet, theta, **seconds) for theta in thetas]
        errors = [abs(found.estimate - found.spectrum) for _, found in runs]
        stated = [found.uncertainty or math.inf for _, found in runs]
        target = "<= 5e-4" if name in planar else "<= 0.01"
        yield Figure(f"{name}: worst error", max(errors), target=target)
        honesty = max(map(truediv, errors, stated))
        yield Figure("    error over the stated uncertainty, at most", honesty, target="<= 1")
        yield Figure("    largest stated uncertainty", max(stated))
        yield Figure("    slowest", max(seconds for seconds, _ in runs), "s")
