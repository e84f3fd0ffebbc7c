"""Newton's method on a program's multipliers, from a solver's answer or a nearby program's.

A fibre's profit is its entropy and gain, less what the multipliers charge for its rows. At the
maximum the fibres in use have the profit 0, and their best measures meet the rows. There are few
rows, so a step costs one pass over the variables. Nothing here is trusted: the bounds judge it.
"""

import numpy as np

from glvar.arrays import RESIDUAL, Floats
from glvar.variational.engine.standard import StandardForm

IN_USE = 1e-7  # a smaller amount of a fibre is an interior-point solver's noise

_STEPS = 12
_RANK = 1e-13  # a direction with a smaller singular value is one in which nothing changes


def polish(form: StandardForm, z: Floats, multipliers: Floats) -> tuple[Floats, Floats]:
    """The point and the multipliers that come nearest to those conditions."""
    amounts = form.amounts(z)
    used = np.argsort(-amounts)[: min(2 * len(multipliers), int((amounts > IN_USE).sum()))]
    best, least = (z, multipliers), np.inf
    for step in range(_STEPS):
        profits, measures = form.price(multipliers)
        if profits[top := profits.argmax()] > abs(profits[used]).max(initial=-np.inf) + RESIDUAL:
            used, amounts[top] = np.append(used, top), 0
        used = np.sort(used)
        part, kept = form.restricted(used)
        weights = measures[kept]
        columns = np.add.reduceat(part.rows * weights, part.starts, axis=1)
        centred = part.rows - columns[:, part.fibre]
        curvature = (centred * (weights * amounts[used][part.fibre] / part.masses)) @ centred.T
        try:
            move, shares = _step(curvature, columns, profits[used], form.totals)
        except np.linalg.LinAlgError:  # LAPACK's least squares can fail to converge
            break

        residual = abs(columns @ shares - form.totals).max()
        error = float(max(profits.max(), abs(profits[used]) @ shares, residual))
        if error < least:
            point = np.bincount(kept, weights * shares[part.fibre], len(z)).astype(float)
            best, least = (point, multipliers), error
        elif step > 2 and not error < 10 * least:
            break
        if error <= RESIDUAL * (1 + abs(multipliers).max()) or not shares.any():
            break
        amounts[used], multipliers, used = shares, multipliers + move, used[shares > 0]
    return best


def _step(
    curvature: Floats, columns: Floats, profits: Floats, totals: Floats
) -> tuple[Floats, Floats]:
    """The move of the multipliers, and each fibre's amount. One that would be negative leaves."""
    count, kept = len(totals), np.arange(len(profits))
    while True:
        system = np.zeros((count + len(kept),) * 2)
        system[:count, :count], system[:count, count:] = -curvature, columns[:, kept]
        system[count:, :count] = columns[:, kept].T
        # A letter of little mass makes the curvature huge along its own row.
        scale = 1 / np.sqrt(np.maximum(-system.diagonal(), 1))
        right = scale * np.append(totals, profits[kept])
        solved = scale * np.linalg.lstsq(scale * system * scale[:, None], right, _RANK)[0]
        move, shares = solved[:count], solved[count:]
        if shares.min(initial=0) >= -RESIDUAL:
            amounts = np.zeros(len(profits))
            amounts[kept] = shares * (shares > RESIDUAL)
            return move, amounts
        kept = np.delete(kept, shares.argmin())
