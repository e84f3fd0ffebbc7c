"""The stage programs: speed against the first release, certificates, and the search for kinks."""

import json
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

import glvar
from tests.benchmarks.measuring import Figure, timed, worst
from tests.samples import mostly_homogeneous, random_carpet, random_grid

FIRST_RELEASE = "b5ff96f"
ROOT = Path(__file__).parents[2]
SPECTRUM = """
import json, sys, time, glvar
carpet = glvar.from_dict(json.load(sys.stdin))
glvar.spectrum(glvar.load("plateau"), 0.5)
began = time.perf_counter()
values = glvar.spectrum(carpet, [k / 101 for k in range(1, 101)]).value.tolist()
print(json.dumps([time.perf_counter() - began, values]))
"""


def spectrum_in(folder, carpet):
    """The time and the values of 100 points, by the package that is in the folder."""
    given = json.dumps(carpet.to_dict()).encode()
    return json.loads(
        subprocess.check_output([sys.executable, "-c", SPECTRUM], cwd=folder, input=given)
    )


def against_the_first_release():
    with tempfile.TemporaryDirectory() as old:
        archive = Path(old, "release.tar")
        subprocess.run(["git", "archive", "-o", archive, FIRST_RELEASE], cwd=ROOT, check=True)
        with tarfile.open(archive) as files:
            files.extractall(old, filter="data")
        for seed in 0, 1, 2:
            carpet = random_grid(seed, 3)
            (before, expected), (now, values) = (spectrum_in(at, carpet) for at in (old, ROOT))
            orders = len(glvar.certify(carpet, "1/2", 1).multipliers)
            yield Figure(f"sponge {seed}, {orders} orders: 100 points", now, "s")
            yield Figure(f"    time at {FIRST_RELEASE} over that", before / now, target=">= 5")
            difference = abs(np.array(values) - expected).max()
            yield Figure("    largest difference", difference, target="<= 1e-8")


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
    if not smoke:
        yield from against_the_first_release()
    for what, count, error in [
        ("Barański", 100, lambda seed: certified_error(random_grid(seed), seed)),
        ("sponge", 20, lambda seed: certified_error(random_grid(seed, 3), seed)),
    ]:
        yield worst(f"solver to certificate, {what}", error, count, "<= 1e-8", smoke)
    yield worst("kinks against Theorem A", kink_error, 300, "<= 1e-7", smoke)
    for what, dimension, size in ("Barański carpets", 2, 3), ("small sponges", 3, 2):
        carpets = [random_grid(seed, dimension, size) for seed in range(0 if smoke else 6)]
        times = [timed(glvar.transitions, carpet)[0] for carpet in carpets]
        yield Figure(f"transitions of six {what}: slowest", max(times, default=0), "s")
