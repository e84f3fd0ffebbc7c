"""Large carpets, long grids, and surveys."""

import tempfile
from pathlib import Path

import glvar
from glvar.formats.theta import theta_grid
from tests.benchmarks.measuring import Figure, alone, timed
from tests.samples import large_columns


def _large(columns, each):
    """Seconds to load, to solve and check one θ from cold, and to find the partition."""
    glvar.solve(glvar.load("figure-1"), 0.5)  # imports are not timed
    loading, carpet = timed(glvar.Carpet.from_columns, large_columns(columns, each))
    partition, shape = timed(glvar.transitions, carpet)
    thetas = [0.1, 0.5, 0.9, (shape.theta_min + shape.theta_max) / 2, shape.theta_min / 2]
    runs = [timed(glvar.spectrum, carpet, theta, repeats=3) for theta in thetas]
    return {
        "loading": loading,
        "partition": partition,
        "solving": sum(seconds for seconds, _ in runs) / len(runs),
        "gap": max(curve.gap.max() for _, curve in runs),
    }


def large(smoke):
    each = 3 if smoke else 100
    found = []
    for columns, size in (100, each), (1000, each), (3, 100 * each // 3 + 1):
        run, memory = alone(_large, columns, size)
        found.append(run)
        yield Figure(f"{columns * size:,} maps in {columns:,} columns: per θ", run["solving"], "s")
        yield Figure("    loading and validation", run["loading"], "s")
        yield Figure("    the partition", run["partition"], "s")
        yield Figure("    worst gap", run["gap"], target="<= 1e-9")
        yield Figure("    peak memory", memory, "MB", "< 1000")
        if smoke:
            return
    for step in "solving", "loading", "partition":
        ratio = found[1][step] / found[0][step]
        yield Figure(f"ten times the maps: {step} takes longer by", ratio, target="<= 15")


def formula(smoke):
    thetas = theta_grid(100 if smoke else 100_000)
    for name in "six-transitions", "convex-bump":
        seconds, _ = timed(glvar.spectrum, glvar.load(name), thetas, method="dual")
        yield Figure(f"{name}: τ* at {len(thetas):,} values of θ", seconds, "s")


def survey(smoke):
    count, seconds = 2 if smoke else 1000, []
    with tempfile.TemporaryDirectory() as folder:
        for jobs in 1, 2:
            carpets, path = glvar.random_carpets(count), Path(folder, f"{jobs}.jsonl")
            seconds.append(timed(glvar.survey, carpets, path, jobs=jobs)[0])
    yield Figure(f"{count:,} random carpets of 8 maps, on one core", seconds[0], "s")
    yield Figure("    faster on two cores by", seconds[0] / seconds[1], target=">= 1.6")
