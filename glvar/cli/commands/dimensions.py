"""`glvar dimensions`."""

import glvar
from glvar.api.sources import sources
from glvar.carpets.carpet import Carpet
from glvar.cli.options import Form, reads_carpets
from glvar.cli.output import Format, emit
from glvar.cli.phrases import DIMENSIONS, cited_as, title
from glvar.cli.report import Report, Table, plain


@reads_carpets
def dimensions(
    carpet: Carpet,
    form: Form = Format.table,
) -> None:
    """The box, Assouad and lower dimensions, and the paper's constants."""
    emit(_report(carpet, glvar.dimensions(carpet)), form)


def _report(carpet: Carpet, known: "glvar.Dimensions") -> Report:
    data, cited = plain(known), sources(carpet)
    names = {key: DIMENSIONS[key] for key in ("box", "assouad", "lower")}
    names["projection"] = "dimension of the projection"
    names |= {key: key for key in ("t_min", "t_max", "kappa_min", "kappa_max")}
    rows = [
        {
            "name": name,
            "value": data[key],
            "standing": cited_as(data.get(f"{key}_status"), cited.get(key)),
        }
        for key, name in names.items()
        if data[key] is not None
    ]
    columns = {"quantity": ("name", ""), "value": ("value", ".12f"), "standing": ("standing", "")}
    cited = {key: source for key, source in cited.items() if key in data}
    return Report(
        {"name": carpet.name, **data, "sources": cited},
        [data],
        [title(carpet), Table(columns, rows)],
    )
