"""`glvar dimensions`."""

import glvar
from glvar.blocks import DIGITS, Style, Table
from glvar.carpets.sets import FractalSet
from glvar.carpets.standings import DIMENSIONS, TABLE
from glvar.classes import family_of
from glvar.cli.phrases import QUANTITIES, dimension_rows, title
from glvar.cli.report import Report, plain
from glvar.display import agreed, sentence
from glvar.errors import InputError, SolveError
from glvar.results.known import Known

_CONSTANTS = {"projection": "dimension of the projection"} | {
    key: key for key in ("t_min", "t_max", "kappa_min", "kappa_max")
}


def dimensions(carpet: FractalSet, style: Style) -> Report:
    """The lower, Hausdorff, box and Assouad dimensions alone; profile adds the curves between."""

    from glvar.api.dimensions import one_dimension

    data = plain(glvar.dimensions(carpet, hausdorff=False))
    four = {name: one_dimension(carpet, name) for name in DIMENSIONS if name != "hausdorff"}
    enclosed = None
    try:
        four["hausdorff"] = one_dimension(carpet, "hausdorff")
        enclosed = family_of(carpet).hausdorff()
    except InputError:  # one_dimension has given the reason
        pass
    except SolveError as error:  # the closed forms stand without it
        four["hausdorff"] = str(error)
    reasons = {key: found for key, found in four.items() if isinstance(found, str)}
    if isinstance(found := four["hausdorff"], Known):
        data |= {"hausdorff": float(found.value[0]), "hausdorff_status": found.status}
    shown = dict(data)
    if enclosed and not enclosed.maximisers:
        digits = style.digits or DIGITS
        shown["hausdorff"] = agreed(enclosed.lower_bound, enclosed.upper_bound, digits)
    rows = dimension_rows(carpet, shown)
    if (quasi := data.get("quasi_assouad")) is not None:
        rows.insert(-1, {**rows[-1], "name": "quasi-Assouad dimension", "value": quasi})
    rows += [
        {"name": name, "value": data[key], "standing": ""}
        for key, name in _CONSTANTS.items()
        if data[key] is not None
    ]
    notes = _grouped(reasons)
    cited = {
        key: family_of(carpet).standing(key).source for key in DIMENSIONS if key not in reasons
    }
    return Report(
        {
            "name": carpet.name,
            **data,
            "sources": {k: by for k, by in cited.items() if by},
            "reasons": reasons,
        },
        [data],
        [title(carpet), *[Table(QUANTITIES, rows)] * bool(rows), *map(sentence, notes)],
        notes=notes,
    )


def _grouped(reasons: dict[str, str]) -> list[str]:
    """Dimensions that are missing for one reason share a sentence."""
    missing: dict[str, list[str]] = {}
    for key in filter(reasons.__contains__, DIMENSIONS):
        missing.setdefault(reasons[key].partition(": ")[2] or key, []).append(key)
    notes = []
    for why, keys in missing.items():
        *others, last = (TABLE[key].name.split()[0] for key in keys)
        several = f"the {', '.join(others)} and {last} dimensions are not given: {why}"
        notes.append(several if others else reasons[keys[0]])
    return notes
