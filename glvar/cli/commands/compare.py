"""`glvar compare`."""

import glvar
from glvar.blocks import VALUE, Table, Verbatim
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import TABLE
from glvar.cli.phrases import THETA, title
from glvar.cli.report import Block, Report, plain
from glvar.display import sentence

_NAMES = {key: quantity.name for key, quantity in TABLE.items()}
_COLUMNS = {
    "invariant": ("name", ""),
    **THETA,
    "first": ("first", VALUE),
    "second": ("second", VALUE),
    "apart by": ("apart", ".1e"),
    "error": ("error", ".1e"),
    "standing": ("status", ""),
}
_VERDICTS = {
    "theorem": "Not bi-Lipschitz equivalent: a proved invariant differs by more than its error.",
    "conjectural": "Not bi-Lipschitz equivalent, if our formulas are right: only conjectural "
    "invariants differ.",
}


def compare(first: Carpet, second: Carpet) -> Report:
    """Look for an invariant which shows that two carpets are not bi-Lipschitz equivalent."""
    found = glvar.compare(first, second)
    data = plain(found)
    blocks: list[Block] = [
        Verbatim(f"first   {title(first)}"),
        Verbatim(f"second  {title(second)}"),
    ]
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
    notes = [*found.notes, *(f"not compared, as {why}" for why in found.not_compared.values())]
    nothing = dict.fromkeys(("invariant", "theta", "first", "second", "error"))
    rows = data["differences"] or [nothing | {"status": found.status}]
    return Report(
        {"name": [first.name, second.name], "class": [first.kind, second.kind], **data},
        [{"distinguished": found.distinguished, **row} for row in rows],
        [*blocks, *map(sentence, notes)],
        notes=notes,
    )
