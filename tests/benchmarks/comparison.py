"""glvar beside SLSQP and cvxpy's bisection, on the same θ."""

import numpy as np

import glvar
from glvar.formats.theta import theta_grid
from tests.benchmarks.baselines import bisection, slsqp
from tests.benchmarks.measuring import Figure, timed
from tests.oracles import precise_spectrum
from tests.samples import PAPER


def baselines(smoke):
    for name in PAPER[: 1 if smoke else None]:
        yield from _compare(name, 1 if smoke else 100)


def _compare(name, points):
    carpet = glvar.load(name)
    # A grid alone would miss the narrow parts, where the maximiser moves.
    inside = [(p.theta_min + p.theta_max) / 2 for p in glvar.transitions(carpet).parts]
    thetas = sorted([*theta_grid(points).tolist(), *inside])
    expected = np.array(precise_spectrum(carpet, thetas))

    # The methods take turns, so that a change in the machine's speed falls on all of them.
    own, runs = [], {slsqp: [], bisection: []}
    for index, theta in enumerate(thetas):
        if index % 10 == 0:
            own.append(timed(glvar.spectrum, carpet, thetas))
        for baseline, results in runs.items():
            results.append(timed(baseline, carpet, theta))
    seconds, error = np.mean([run[0] for run in own]), abs(own[0][1].value - expected).max()
    yield Figure(f"{name}: glvar, per θ", 1000 * seconds / len(thetas), "ms")
    yield Figure("    worst error", error, target="<= 1e-9")
    for label, results in zip(("SLSQP", "qcp=True"), runs.values(), strict=True):
        times, values = np.array(results).T
        errors = abs(values - expected)
        yield Figure(f"    {label}: time over glvar's", times.sum() / seconds, target=">= 5")
        yield Figure(f"    {label}: worst error", np.nanmax(errors), target=f"> {error:.1e}")
        yield Figure(f"    {label}: median error", np.nanmedian(errors))
        if failures := np.isnan(errors).sum():
            yield Figure(f"    {label}: values of θ with no answer", failures)
