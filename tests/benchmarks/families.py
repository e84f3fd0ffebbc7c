"""Derivatives, sweeps, and four axes."""

import numpy as np

import glvar
from tests.benchmarks.measuring import Figure, timed
from tests.samples import every_order, large_columns, with_height


def families(smoke):
    side, steps = (3, 2) if smoke else (100, 100)
    cells = [(i, j) for i in range(3 * side // 2) for j in range(1 + 7 * i % (4 * side // 3 + 1))]
    carpets = {
        "distinct maps": glvar.Carpet.from_columns(large_columns(side, side)),
        "cells of a grid": glvar.Carpet.from_digits((3 * side // 2, 2 * side), cells),
    }
    for name, carpet in carpets.items():
        seconds, _ = timed(glvar.sensitivity, carpet, 0.4, repeats=3)
        solve, _ = timed(glvar.solve, carpet, 0.4, method="stages", repeats=3)
        yield Figure(f"derivatives of {len(carpet.scales):,} {name}", seconds, "s")
        target = "<= 5" if name == "distinct maps" else ""  # ties cost a program for each kind
        yield Figure("    over one solve of the stage programs", seconds / solve, "x", target)
    ends = with_height(0.00016), with_height(0.00016 if smoke else 0.000195)
    seconds, found = timed(glvar.sweep, *ends, np.linspace(0.005, 0.995, steps), steps=steps)
    yield Figure(f"a sweep of {steps} steps by {steps} values of θ", seconds, "s")
    yield Figure("    worst miss", max(found.to_table()["miss"]), target="<= 1e-8")


def axes(smoke):
    for seed, theta in [(0, 0.3)] if smoke else [(0, 0.3), (1, 0.7), (2, 0.95)]:
        carpet = glvar.product("figure-1", "two-by-three") if smoke else every_order(seed)
        seconds, found = timed(glvar.solve, carpet, theta)
        yield Figure(f"four axes, every order, θ = {theta}", seconds, "s")
        yield Figure("    distance to the bound", found.bound - found.value, target="<= 1e-8")
