"""What a valid certificate proves, and which published theorem makes that a fact about the set."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import Any

import glvar
from glvar.carpets.carpet import Carpet
from glvar.carpets.irrationals import Rounded
from glvar.carpets.numbers import exact, exact_decimal
from glvar.carpets.operations import rounding_notes
from glvar.carpets.standings import TABLE, standing, together
from glvar.certificates.document import AnyCertificate, Enclosure
from glvar.cli.phrases import standing_remark, title
from glvar.cli.report import Block, Inequality, Proposition, Row, Table, Verbatim
from glvar.display import counted, decimal_text, sentence

#: The claim as data, as rows, and for people. The last block gives its standing.
Statement = tuple[dict[str, Any], list[Row], list[Block]]

_SYMBOLS = {"lower": "L", "box": "B", "assouad": "A"}
_PAPER = "arXiv:2401.07168"


def statement(certificate: AnyCertificate, typed: str | None = None) -> Statement:
    """`typed` is θ as the user gave it."""
    data, rows, (heading, *blocks) = _statement(certificate, typed)
    notes = (Verbatim(sentence(note)) for note in rounding_notes(certificate.carpet))
    return data, rows, [heading, *notes, *blocks]


def _statement(certificate: AnyCertificate, typed: str | None) -> Statement:
    if typed and isinstance(exact(typed), Rounded):
        typed = None  # the claim is about the rounded θ
    carpet, data = certificate.carpet, certificate.to_dict()
    match certificate:
        case glvar.DimensionCertificate():
            keys, blocks = list(certificate.bounds), _dimensions(carpet, certificate.bounds)
        case glvar.ShapeCertificate():
            keys, blocks = ["assouad_spectrum"], _shape(certificate)
        case glvar.HausdorffCertificate():
            keys, blocks = _hausdorff(certificate)
        case _:
            claim = {key: data[key] for key in ("theta", "lower", "upper")}
            claim |= {"class": carpet.kind, "status": carpet.status}
            # The table of standings is read directly, since a class's module loads its routes.
            remark = standing_remark("assouad_spectrum", standing(carpet, "assouad_spectrum"))
            return claim, [claim], [title(carpet, remark=remark), *_spectrum(certificate, typed)]
    claim = {
        key: data[key] for key in ("claim", "bounds", "transitions", "curvature") if key in data
    }
    shared = {
        "class": carpet.kind,
        "status": together(standing(carpet, key).status for key in keys),
    }
    enclosures = [
        *data.get("bounds", {}).items(),
        *((f"transition of order {x['order']}", x["theta"]) for x in data.get("transitions", ())),
        *((x["shape"], x["theta"]) for x in data.get("curvature", ())),
    ]
    rows: list[Row] = [
        {"quantity": name, "lower": low, "upper": high} | shared for name, (low, high) in enclosures
    ]
    return claim | shared, rows or [shared], [title(carpet), *blocks]


def _between(ends: Enclosure, quantity: str, tex: str) -> Inequality:
    """Two decimals get equally many places."""
    low, high = map(exact_decimal, ends)
    if low.count(".") + high.count(".") and not set(low + high) & set("/e"):
        places = max(len(end.partition(".")[2]) for end in (low, high))
        low, high = (f"{Decimal(end):.{places}f}" for end in (low, high))
    return Inequality(low, quantity, tex, high)


def _spectrum(
    certificate: "glvar.Certificate | glvar.StageCertificate", typed: str | None
) -> list[Block]:
    subject, theorem = "f", f"By Theorem 3.1 of {_PAPER}, that maximum is the Assouad spectrum."
    if isinstance(certificate, glvar.StageCertificate):
        subject, theorem = (
            "the stage programs",
            "For this class, that maximum is the Assouad spectrum.",
        )
    return [
        Proposition(
            f"At θ = {typed or decimal_text(certificate.theta)} the maximum of {subject} satisfies",
            [_between((certificate.lower, certificate.upper), "maximum", r"\max")],
        ),
        theorem
        if certificate.carpet.status == "theorem"
        else "The bounds are proved. That this maximum is the Assouad spectrum is conjectural.",
    ]


def _dimensions(carpet: Carpet, bounds: Mapping[str, Enclosure]) -> list[Block]:
    inequalities, sources = [], []
    for key, ends in bounds.items():
        name, source = TABLE[key].name, standing(carpet, key).source
        tex = (
            rf"\dim_{{\mathrm{{{_SYMBOLS[key]}}}}} K"
            if source
            else rf"d_{{\mathrm{{{_SYMBOLS[key]}}}}}"
        )
        inequalities.append(_between(ends, name if source else f"formula for the {name}", tex))
        sources.append(f"the {name} {f'by {source}' if source else 'only conjecturally'}")
    return [
        Proposition("For this carpet K, the sums of Moran roots satisfy", inequalities),
        f"Those sums are {sources[0]}, {sources[1]}, and {sources[2]}.",
    ]


def _shape(certificate: "glvar.ShapeCertificate") -> list[Block]:
    is_theorem = certificate.carpet.status == "theorem"
    subject = "The Assouad spectrum of this carpet" if is_theorem else "The function of Theorem A"
    source = (
        "The spectrum partition is proved. The rest follows by Theorem A and Corollaries B to E "
        f"of {_PAPER}."
        if is_theorem
        else "That this function is the Assouad spectrum is conjectural, as some maps reflect."
    )
    if not (transitions := certificate.transitions):
        return [
            Proposition(f"{subject} is constant, as all the columns have one dimension."),
            source,
        ]
    inequalities = [
        _between(theta, f"transition {n}, of order {order}", rf"\theta_{{{n}}}")
        for n, (theta, order) in enumerate(transitions, 1)
    ]
    orders = [str(order) for _, order in transitions]
    each = f"of order {orders[0]}" if len(set(orders)) == 1 else f"of orders {', '.join(orders)}"
    rows = [
        {"from": exact_decimal(low), "to": exact_decimal(high), "shape": f"strictly {shape}"}
        for (low, high), shape in certificate.curvature
    ]
    return [
        Proposition(
            f"{subject} has exactly {counted(len(orders), 'phase transition')}, {each}, at",
            inequalities,
        ),
        "It is constant after the last. Before that, on all but 1e-6 of θ, it has these shapes:",
        Table({"θ from": ("from", "s"), "θ to": ("to", "s"), "shape": ("shape", "")}, rows),
        source,
    ]


def _hausdorff(certificate: "glvar.HausdorffCertificate") -> tuple[list[str], list[Block]]:
    """Also gives the keys, in the table of standings, of what is concluded."""
    bounds, carpet = certificate.bounds, certificate.carpet
    opening = "For this set, the largest value of the dimension formula D(w) of Bernoulli measures"
    inequalities = [_between(bounds["bernoulli"], "max D(w)", r"\max_w D(w)")]
    if certificate.cycle:
        opening += f", and the dimension of a cycle of {counted(len(certificate.cycle), 'piece')},"
        inequalities.append(
            _between(bounds["cycle"], "the cycle's dimension", r"\min_\sigma E(\sigma)/\sigma")
        )
    proposition = Proposition(
        f"{opening} {'satisfy' if certificate.cycle else 'satisfies'}", inequalities
    )
    if source := standing(carpet, "hausdorff").source:
        return ["hausdorff"], [proposition, f"By {source}, max D(w) is the Hausdorff dimension."]
    if not (source := standing(carpet, "cycle").source):
        return ["hausdorff"], [
            proposition,
            "That max D(w) is the Hausdorff dimension is conjectural.",
        ]
    conclusion = f"By {source}, max D(w) is the largest dimension of an invariant measure"
    if gap := Fraction(floor(certificate.gap * 10**7), 10**7):
        conclusion += (
            ", and the Hausdorff dimension is at least the cycle's. So this sponge has a dimension "
            f"gap of at least {exact_decimal(gap)}."
        )
    else:
        conclusion += ". It is a lower bound on the Hausdorff dimension; no upper bound is proved."
    return ["cycle"], [proposition, conclusion]
