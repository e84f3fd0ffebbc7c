"""`glvar solve`."""

from typing import Any

import glvar
from glvar.blocks import Row, Style
from glvar.carpets.sets import FractalSet
from glvar.classes import family_of
from glvar.cli.options import Route, Solver, Theta, Tolerance
from glvar.cli.phrases import failure_of, title
from glvar.cli.report import Report, plain
from glvar.limits import DEFAULT_TOLERANCE, require_tolerance


def solve(
    carpet: FractalSet,
    theta: Theta,
    style: Style,
    method: Route = None,
    tol: Tolerance = DEFAULT_TOLERANCE,
    solver: Solver = None,
) -> Report:
    """One value of the Assouad spectrum, with every step of the computation and its check."""
    from glvar.api.solve import account, check_of

    require_tolerance(tol)
    found = glvar.solve(carpet, theta, method=method, solver=solver)
    check = check_of(carpet, found, tol)
    summary = {"class": carpet.kind, "status": found.status, "method": check.method}
    numbers: dict[str, Any] = {key: getattr(found, key) for key in ("theta", "value", "bound")}
    numbers |= {"dual": check.dual[0], "t": family_of(carpet).multiplier(found.outcome())}
    summary |= plain(numbers | {"gap": check.gap[0], "tol": tol, "ok": check.ok})
    details, rows = (
        _orders(found) if isinstance(found, glvar.StageMaximum) else _regions(carpet, found)
    )
    return Report(
        {"name": carpet.name, **summary, **details},
        [{**summary, **row} for row in rows],
        [title(carpet, "assouad_spectrum"), *account(carpet, found, check, style)],
        failure_of(check),
        [
            note
            for region in (details["regions"] or {}).values()
            if region
            for note in region["notes"]
        ],
    )


def _regions(carpet: FractalSet, found: "glvar.Maximum") -> tuple[Row, list[Row]]:
    """The fields of the JSON, and a row of the CSV for each step and for each polish."""
    from glvar.api.solve import why_empty

    regions, empty, rows = dict[str, Any](), {}, list[Row]()
    for name, region in ("thin", found.thin), ("thick", found.thick):
        regions[name] = data = plain(region)
        if region is None:
            empty[name] = why_empty(family_of(carpet), name)
            continue
        data["steps"] = [{"lambda": x.pop("parameter"), **x} for x in data.pop("history")]
        shared = {"region": name, "offset": region.offset}
        rows += [shared | {"step": n} | step for n, step in enumerate(data["steps"], 1)]
        if region.polish:
            polish = {"ratio": region.value - region.offset, "solver": region.polish.solver}
            rows.append(shared | {"step": "polish", "lambda": None} | polish)
    own = {key: x for key, x in plain(found).items() if key in ("words", "markov", "by_carpet")}
    rows = [{**row, "words": own["words"]} for row in rows] if found.words else rows
    return {"region": found.region, "regions": regions, "empty": empty, **own}, rows


def _orders(found: "glvar.StageMaximum") -> tuple[Row, list[Row]]:
    data = {
        key: plain(getattr(found, key))
        for key in ("order", "tied_orders", "stages", "order_bounds")
    }
    rows: list[Row] = [
        {"order": found.order, "stage": n, **stage} for n, stage in enumerate(data["stages"], 1)
    ]
    return {"regions": None, **data}, rows
