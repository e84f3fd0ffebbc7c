"""`glvar measures`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import glvar
from glvar.blocks import ROUGH, TYPED, VALUE, WEIGHT, Style, Table
from glvar.carpets.carpet import Carpet
from glvar.carpets.sets import FractalSet
from glvar.classes import family_of
from glvar.cli.options import AtTransitions, Points, Route, Solver, Thetas, chosen_thetas
from glvar.cli.phrases import failure_of, order_changes, title
from glvar.cli.report import Block, Report, plain
from glvar.limits import DEFAULT_TOLERANCE
from glvar.results.markov import markov_tables
from glvar.results.weights import MOST_SHOWN, weights_table

_CASES = {
    "i": "case (i), θ ≤ θ_min",
    "ii": "case (ii), inside a part",
    "iii": "case (iii), at a corner of g",
    "iv": "case (iv), θ ≥ θ_max",
    "constant": "the spectrum is constant",
}


def measures(
    carpet: FractalSet,
    style: Style,
    theta: Thetas = None,
    points: Points = None,
    transitions: AtTransitions = False,
    method: Route = None,
    solver: Solver = None,
) -> Report:
    """The measures that attain the set's Assouad spectrum; bernoulli studies one that you give."""
    marks = glvar.at_transitions(carpet) if transitions else None
    thetas = chosen_thetas(theta, points, marks, default=3)
    path = glvar.measures(carpet, thetas, method=method, solver=solver)
    if isinstance(path, glvar.MaximumPath):
        return _maxima(carpet, path, style)
    assert isinstance(carpet, Carpet)
    if isinstance(path, glvar.StagePath):
        return _stages(carpet, path, style)
    return _pairs(carpet, path, style)


def _maxima(carpet: FractalSet, path: "glvar.MaximumPath", style: Style) -> Report:
    """A class with no exact maximisers has the solver's pair, beside the check of its value."""
    family, points, rows = family_of(carpet), [], []
    blocks: list[Block] = [title(carpet, "assouad_spectrum")]
    for point, dual, gap in zip(path.points, path.check.dual, path.check.gap, strict=True):
        data = plain(point) | plain({"dual": dual, "gap": gap})
        pair = {key: data[key] for key in ("v", "w", "value")}
        own = {key: data[key] for key in ("bound", "dual", "gap", "region", "words") if key in data}
        own["t"] = family.multiplier(point.outcome())
        parts = {key: data[key] for key in ("markov", "by_carpet") if key in data}
        points.append(
            {"theta": point.theta, "solver": pair, "exact": None, "unique": None} | own | parts
        )
        rows.append({"theta": point.theta, "pair": "solver", **pair, **own, "status": path.status})
        blocks += [
            f"θ = {style.shown(point.theta, TYPED)}: value {style.shown(point.value)}, with the "
            f"gap {gap:.1e} to τ*; multiplier t = {style.shown(own['t'])}",
            *family.weights_table({"v": point.v, "w": point.w}),
            *markov_tables(point.markov),
        ]
    data = {"name": carpet.name, "class": carpet.kind, "status": path.status, "points": points}
    blocks.append("Each pair is one maximiser; others may exist.")
    return Report(data, rows, blocks, failure_of(path.check))


def _pairs(carpet: Carpet, path: "glvar.MeasurePath", style: Style) -> Report:
    points, rows, blocks = [], [], list[Block]([title(carpet, "assouad_spectrum")])
    for point in path.points:
        described = {k: v for k, v in plain(point.maximisers).items() if k not in ("v", "w")}
        pairs = {"solver": _pair(point.solver), "exact": _pair(point.exact)}
        points.append({"theta": point.theta, **pairs, **described})
        rows += [{"theta": point.theta, "pair": n, **p, **described} for n, p in pairs.items()]
        blocks += _comparison(carpet, point, pairs, style)
    gap = max(abs(point.solver.value - point.exact.value) for point in path.points)
    return Report(
        {"name": carpet.name, "class": carpet.kind, "status": path.status, "points": points},
        [row | {"status": path.status} for row in rows],
        blocks,
        None if gap <= DEFAULT_TOLERANCE else f"the solver's value is {gap:.1e} from the exact one",
    )


def _pair(pair: "glvar.Pair") -> dict[str, Any]:
    statistics = plain(pair.w)
    vectors = {"v": plain(pair.v.weights), "w": statistics.pop("weights")}
    chi1, chi2 = statistics.pop("lyapunov")
    return {
        **vectors,
        "value": pair.value,
        **statistics,
        "chi1": chi1,
        "chi2": chi2,
        "v_gamma": pair.v.gamma,
    }


def _comparison(
    carpet: Carpet, point: "glvar.Comparison", pairs: Mapping[str, Mapping[str, Any]], style: Style
) -> list[Block]:
    from glvar.api.measures import uniqueness

    solver, exact, described = point.solver, point.exact, point.maximisers
    vectors = {"v solver": solver.v, "v exact": exact.v, "w solver": solver.w, "w exact": exact.w}
    shares = np.array([pair["column_weights"] for pair in pairs.values()])
    rows = [
        {"name": f"weight of column {j + 1}"}
        | dict(zip(pairs, (style.shown(share, WEIGHT) for share in shares[:, j]), strict=True))
        for j in np.flatnonzero(shares.any(axis=0))[:MOST_SHOWN]
    ]
    names = {"entropy": "entropy H(w)", "fibre_entropy": "fibre entropy h(w)", "chi1": "χ1(w)"}
    names |= {"chi2": "χ2(w)", "gamma": "Γ(w)", "v_gamma": "Γ(v)", "value": "f(θ, v, w)"}
    rows += [
        {"name": name}
        | {
            n: style.shown(pair[key], VALUE if key == "value" else ROUGH)
            for n, pair in pairs.items()
        }
        for key, name in names.items()
    ]
    return [
        f"θ = {style.shown(point.theta, TYPED)}: {_CASES[described.case]}; "
        f"multiplier t = {style.shown(described.t)}",
        *uniqueness(described),
        *weights_table(carpet, {name: vector.weights for name, vector in vectors.items()}),
        Table({"": ("name", ""), "solver": ("solver", "s"), "exact": ("exact", "s")}, rows),
    ]


def _stages(carpet: Carpet, path: "glvar.StagePath", style: Style) -> Report:
    from glvar.api.solve import stages_of

    data = plain(path)
    del data["theta"]
    rows, blocks = [], list[Block]([title(carpet, "assouad_spectrum")])
    for point, fields in zip(path.points, data["points"], strict=True):
        del fields["order_bounds"]
        fields |= dict.fromkeys(("solver", "exact", "unique"))
        stages = [{"stage": n, **stage} for n, stage in enumerate(fields["stages"], 1)]
        rows += [
            {key: fields[key] for key in ("theta", "value", "status", "order")} | s for s in stages
        ]
        blocks.append(
            f"θ = {style.shown(point.theta, TYPED)}: value {style.shown(point.value)}, "
            f"by the order {point.order}"
        )
        if others := point.tied_orders[1:]:
            blocks.append(f"Tied with it: {', '.join(others)}.")
        blocks += stages_of(family_of(carpet), point)
    blocks.append("The event xR is the side along x passing the scale R, and xr its passing r.")
    blocks.append("Each stage's measure is one maximiser; others may exist.")
    return Report(
        {"name": carpet.name, "class": carpet.kind, **data},
        rows,
        blocks + order_changes(path.order_changes),
    )
