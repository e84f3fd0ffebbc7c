"""`glvar dimensions`."""

import glvar
from glvar.cli.options import Form, reads_carpets
from glvar.cli.output import Format, emit
from glvar.cli.phrases import title
from glvar.cli.report import Block, Report, Table, plain
from glvar.geometry.carpet import Carpet


@reads_carpets
def dimensions(
    carpet: Carpet,
    form: Form = Format.table,
) -> None:
    """The box, Assouad and lower dimensions, and the paper's constants."""
    emit(_report(carpet, glvar.dimensions(carpet)), form)


def _report(carpet: Carpet, known: "glvar.Dimensions") -> Report:
    data = plain(known)
    names = {
        "box": "box dimension",
        "assouad": "Assouad dimension",
        "lower": "lower dimension",
        "projection": "dimension of the projection",
    } | {key: key for key in ("t_min", "t_max", "kappa_min", "kappa_max")}
    rows = [
        {"name": name, "value": data[key]} for key, name in names.items() if data[key] is not None
    ]
    blocks: list[Block] = [
        title(carpet),
        Table({"quantity": ("name", ""), "value": ("value", ".12f")}, rows),
    ]
    if known.status == "conjectural":
        blocks.append("These are conjectural too: they are the stage programs' limits at 0 and 1.")
    return Report({"name": carpet.name, **data}, [data], blocks)
