"""Newton's method on an `EntropyProgram`'s multipliers, from a solver's answer or a neighbour's.

At the maximum the fibres in use break even, and their best measures meet the rows. There are few
rows, so a step costs one pass over the variables. Nothing here is trusted: `brackets` judges it.
"""

import numpy as np

from glvar.arrays import Floats
from glvar.variational.engine.cones import Try
from glvar.variational.engine.entropy import IN_USE, EntropyProgram

_STEPS = 12
_EVEN = 1e-13  # a profit, or a breach of the rows, that only rounding explains
_RANK = 1e-13


def newton_try(
    program: EntropyProgram, charges: Floats | float, multipliers: Floats, point: Floats
) -> Try:
    order, group, masses = program.groups
    rows, count = program.rows[:, order], len(multipliers)
    amounts = np.bincount(group, point[order]).astype(float)
    used = np.argsort(-amounts)[: min(2 * count, int((amounts > IN_USE).sum()))]
    found, least = None, np.inf
    for step in range(_STEPS):
        profits, log_weights = program.near_price(multipliers @ program.rows + charges)
        if (best := profits.argmax()) not in used and profits[best] > abs(profits[used]).max(
            initial=0
        ) + _EVEN:
            used, amounts[best] = np.append(used, best), 0
        used, is_used = np.sort(used), np.zeros(len(profits), dtype=bool)
        is_used[used] = True
        members = np.flatnonzero(is_used[group])
        place = np.searchsorted(used, group[members])
        z = np.exp(log_weights[members]) / masses[members]
        z /= np.bincount(place, z)[place]
        columns = (rows[:, members] * z) @ (place[:, None] == np.arange(len(used)))
        centred = rows[:, members] - columns[:, place]
        curvature = (centred * (z * amounts[used][place] / masses[members])) @ centred.T
        move, shares = _step(curvature, columns, profits[used], program.totals)

        error = max(profits.max(), abs(columns @ shares - program.totals).max())
        if error < least:
            least, found = error, (np.zeros(len(order)), multipliers, np.inf)
            found[0][order[members]] = z * shares[place]
        elif step > 2 and not error < 10 * least:
            break
        if error <= _EVEN * (1 + abs(multipliers).max()) or not shares.any():
            break
        amounts[used], multipliers, used = shares, multipliers + move, used[shares > 0]
    return "newton", found


def _step(
    curvature: Floats, columns: Floats, profits: Floats, totals: Floats
) -> tuple[Floats, Floats]:
    """The move of the multipliers, and each fibre's amount. One that would be negative leaves."""
    count, kept = len(totals), np.arange(len(profits))
    while True:
        system = np.zeros((count + len(kept),) * 2)
        system[:count, :count], system[:count, count:] = -curvature, columns[:, kept]
        system[count:, :count] = columns[:, kept].T
        solved = np.linalg.lstsq(system, np.append(totals, profits[kept]), rcond=_RANK)[0]
        if solved[count:].min(initial=0) >= 0:
            return solved[:count].astype(float), np.bincount(
                kept, solved[count:], len(profits)
            ).astype(float)
        kept = np.delete(kept, solved[count:].argmin())
