"""`glvar examples`."""

from collections.abc import Mapping

import glvar
from glvar.carpets.carpet import Carpet
from glvar.cli.options import Form
from glvar.cli.output import Format, emit
from glvar.cli.report import Report, Table


def examples(form: Form = Format.table) -> None:
    """List the built-in carpets."""
    emit(
        _report({glvar.load(name): about for name, about in glvar.examples().items()}),
        form,
    )


def _report(catalogue: Mapping[Carpet, str]) -> Report:
    rows = [
        {"name": c.name, "class": c.kind, "status": c.status, "maps": sum(c.counts), "about": about}
        for c, about in catalogue.items()
    ]
    columns = {"name": ("name", ""), "class": ("class", ""), "spectrum": ("status", "")}
    return Report({"examples": rows}, rows, [Table(columns | {"about": ("about", "")}, rows)])
