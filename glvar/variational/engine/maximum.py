"""Closing the two bounds on the maximum of a `StandardForm`.

Each guess at a point and its multipliers is polished by Newton's method, and both are judged in
NumPy. When the caller's guesses run out, column generation makes more.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from glvar.arrays import ROUNDING, Floats, Indices
from glvar.logsums import entropy_within
from glvar.variational.engine.column_generation import Column, generate_columns
from glvar.variational.engine.linear import LinearSolver
from glvar.variational.engine.newton import IN_USE, polish
from glvar.variational.engine.solution import ACCURACY, Polish, Solution
from glvar.variational.engine.standard import Guess, StandardForm

Part = tuple[Indices, Floats]  # some variables of one fibre, and their proportions

SMALL = 400  # variables; a larger program is solved on a working set of fibres

_JOINING = 6  # fibres in each round, beside the best of each kind
_LARGEST_MULTIPLIER = 1e6  # larger ones come from a failed solve, so the search begins from 0
#: Stop after this many rounds in which neither bound improves. After as many rounds in all, an
#: accuracy finer than the usual one is no longer sought.
_PATIENCE = 20


def maximise(
    form: StandardForm,
    guesses: Iterable[Guess],
    linear: LinearSolver,
    *,
    start: Guess | None = None,
    floor: float = -np.inf,
    accuracy: float = ACCURACY,
    rounds: int | None = None,
) -> Solution[Floats]:
    """The best point and the best bound found; or any bound below the `floor`.

    `start` solves a nearby program, and column generation begins there. The caller judges whether
    the bounds are near enough. After so many `rounds`, one more guess is judged as it stands.
    """
    best = Solution(-np.inf, np.zeros(len(form.gains)))

    generated_rounds = 0

    def generated() -> Iterator[Guess]:
        nonlocal generated_rounds
        known = start if best.multipliers is None else (best.point, best.multipliers)
        for guess in _generated(form, known, linear):
            generated_rounds += 1
            yield guess

    idle = 0
    for count, guess in enumerate(chain(guesses, generated())):
        if count == rounds:
            best = _improved(form, best, *guess, -ROUNDING)
            break
        before, best = best, _improved(form, best, *_polished(form, *guess), ROUNDING)
        accuracy = accuracy if count < _PATIENCE else max(accuracy, ACCURACY)
        if not (best.is_within(accuracy) or best.bound <= floor):
            best = _improved(form, best, *guess, -ROUNDING)
        has_gained = best.bound < before.bound - ROUNDING or best.value > before.value + ROUNDING
        idle = 0 if has_gained else idle + 1
        if best.is_within(accuracy) or best.bound <= floor or idle == _PATIENCE:
            break
    if generated_rounds:
        last = Polish("column generation", linear.latest, generated_rounds)
        return replace(best, solver=linear.latest, polish=last)
    return replace(best, polish=Polish("Newton's method", None, 1))


def _improved(
    form: StandardForm, best: Solution[Floats], z: Floats, multipliers: Floats, slack: float
) -> Solution[Floats]:
    """Keep the better bound. Keep the new point unless its value is lower by over `slack`."""
    if (bound := form.bound(multipliers)) < best.bound:
        best = replace(best, bound=bound, multipliers=multipliers)
    # An interior-point solver leaves a tiny amount in every fibre, which the point may not need.
    cleared = z * (form.amounts(z) > IN_USE)[form.fibre]
    for trial in [cleared] if np.array_equal(z, cleared) else [cleared, z]:
        point = form.repaired(trial)
        if point is not None and (value := form.value(point)) + slack > best.value:
            best, slack = replace(best, value=value, point=point), -ROUNDING
    return best


def _polished(form: StandardForm, z: Floats, multipliers: Floats) -> Guess:
    if len(z) <= SMALL:
        return polish(form, z, multipliers)
    if not z.any():
        return z, multipliers
    working, kept = form.restricted(np.flatnonzero(form.amounts(z)))
    point, multipliers = polish(working, z[kept], multipliers)
    return np.bincount(kept, point, len(z)).astype(float), multipliers


def _generated(form: StandardForm, start: Guess | None, linear: LinearSolver) -> Iterator[Guess]:
    size = len(form.gains)
    z, multipliers = start or (np.zeros(size), np.zeros(len(form.totals)))
    if not abs(multipliers).max() <= _LARGEST_MULTIPLIER:
        multipliers = np.zeros(len(form.totals))
    # Fibres are of one kind if they enter the same rows. The rows may need some of each kind.
    patterns = 2.0 ** np.arange(len(form.rows)) @ (form.rows[:, form.starts] != 0)
    kinds = [np.flatnonzero(patterns == pattern) for pattern in np.unique(patterns)]

    def in_use() -> list[int]:
        amounts = form.amounts(z)
        heaviest = np.argsort(-amounts)[: 2 * len(form.rows)]
        return list(heaviest[amounts[heaviest] > IN_USE])

    def best_columns(multipliers: Floats) -> list[Column[Part]]:
        profits, measures = form.price(multipliers)
        joining = {*np.argsort(-profits)[:_JOINING], *in_use()}
        joining |= {kind[profits[kind].argmax()] for kind in kinds}
        return [_column(form, measures, fibre) for fibre in sorted(joining)]

    first = [_column(form, z, fibre) for fibre in in_use()]
    for i in range(size if size <= SMALL else 0):  # each letter by itself
        first.append(Column((np.array([i]), np.ones(1)), form.rows[:, i], form.gains[i]))
    for mixture, latest in generate_columns(form.totals, first, best_columns, multipliers, linear):
        z = np.zeros(size)
        for amount, column in mixture:
            members, proportions = column.measure
            z[members] += amount * proportions
        yield z, latest


def _column(form: StandardForm, z: Floats, fibre: int) -> Column[Part]:
    """One fibre's part of z, as a measure."""
    members = np.arange(*np.searchsorted(form.fibre, [fibre, fibre + 1]))
    proportions = z[members] / z[members].sum()
    entropy = entropy_within(form.masses[members] * proportions, np.zeros_like(members))
    gain = float(form.gains[members] @ proportions) + entropy
    return Column((members, proportions), form.rows[:, members] @ proportions, gain)
