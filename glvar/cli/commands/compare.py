"""`glvar compare`."""

import glvar
from glvar.carpets.carpet import Carpet
from glvar.cli.options import Form, reads_carpets
from glvar.cli.output import Format, emit, progress_bar
from glvar.cli.phrases import DIMENSIONS, title
from glvar.cli.report import Block, Report, Table, plain
from glvar.display import CURVE_NAMES

_NAMES = DIMENSIONS | {
    "lower_spectrum": CURVE_NAMES["lower"],
    "intermediate": CURVE_NAMES["intermediate"],
    "assouad_spectrum": CURVE_NAMES["assouad"],
}
_COLUMNS = {
    "invariant": ("name", ""),
    "θ": ("theta", ".10g"),
    "first": ("first", ".10f"),
    "second": ("second", ".10f"),
    "apart by": ("apart", ".1e"),
    "error": ("error", ".1e"),
    "standing": ("status", ""),
}
_VERDICTS = {
    "theorem": "Not bi-Lipschitz equivalent: a proved invariant differs by more than its error.",
    "conjectural": "Not bi-Lipschitz equivalent, if our formulas are right: only conjectural "
    "invariants differ.",
}


@reads_carpets
def compare(first: Carpet, second: Carpet, form: Form = Format.table) -> None:
    """Look for an invariant which shows that two carpets are not bi-Lipschitz equivalent."""
    with progress_bar("Comparing", None) as progress:
        found = glvar.compare(first, second, progress=progress)
    emit(_report(first, second, found), form)


def _report(first: Carpet, second: Carpet, found: "glvar.Distinction") -> Report:
    data = plain(found)
    blocks: list[Block] = [f"first   {title(first, '')}", f"second  {title(second, '')}"]
    if found.distinguished:
        shown = [
            row | {"name": _NAMES[row["invariant"]], "apart": abs(row["first"] - row["second"])}
            for row in data["differences"]
        ]
        blocks += [Table(_COLUMNS, shown), _VERDICTS[found.status]]
    else:
        blocks.append("Not told apart. That does not show that they are bi-Lipschitz equivalent.")
    if found.agreeing:
        blocks.append(
            f"No difference was seen in: {', '.join(map(_NAMES.__getitem__, found.agreeing))}."
        )
    blocks += [f"Not compared, as {why}." for why in found.not_compared.values()]
    nothing = dict.fromkeys(("invariant", "theta", "first", "second", "error"))
    rows = data["differences"] or [nothing | {"status": found.status}]
    return Report(
        {"name": [first.name, second.name], "class": [first.kind, second.kind], **data},
        [{"distinguished": found.distinguished, **row} for row in rows],
        blocks,
    )
