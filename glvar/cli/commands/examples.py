"""`glvar examples`."""

import glvar
from glvar.blocks import Style, Table
from glvar.classes import family_of
from glvar.cli.report import Report
from glvar.errors import note_unused


def examples(style: Style) -> Report:
    """List the built-in carpets."""
    note_unused("--digits", style.digits, "this table has no decimals")
    catalogue = [(glvar.load(name), about) for name, about in glvar.examples().items()]
    rows = [
        {
            "name": c.name,
            "class": c.kind,
            "status": family_of(c).status("assouad_spectrum"),
            "maps": c.map_count,
            "about": about,
        }
        for c, about in catalogue
    ]
    columns = {"name": ("name", ""), "class": ("class", ""), "Assouad spectrum": ("status", "")}
    return Report({"examples": rows}, rows, [Table(columns | {"about": ("about", "")}, rows)])
