"""What a valid certificate proves, and which published theorem makes that a fact about the set."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import Any

import glvar
from glvar.blocks import Advice, Prose, Row, Table, Verbatim
from glvar.carpets.carpet import Carpet
from glvar.carpets.irrationals import Rounded
from glvar.carpets.numbers import exact, exact_decimal
from glvar.carpets.operations import rounding_notes
from glvar.carpets.standings import PAPER, TABLE, caveats_of, standing, together
from glvar.carpets.system import occurring
from glvar.certificates.document import AnyCertificate, Enclosure
from glvar.cli.definitions import (
    BERNOULLI,
    COLUMNS,
    CYCLE,
    ROWS,
    SIMILAR,
    STAGES,
    THEOREM,
    THEOREM_A,
)
from glvar.cli.phrases import standing_remark, title
from glvar.cli.report import Block, Inequality, Proposition
from glvar.cli.setting import Source, setting
from glvar.display import counted, decimal_text, sentence

#: The claim as data, as rows, and for people. It ends with the standing, and its caveats.
Statement = tuple[dict[str, Any], list[Row], list[Block]]

_SYMBOLS = {"lower": "L", "box": "B", "assouad": "A"}


def statement(certificate: AnyCertificate, source: Source, typed: str | None = None) -> Statement:
    """`typed` is θ as the user gave it."""
    data, rows, (heading, *blocks) = _statement(certificate, typed)
    assert isinstance(heading, str)
    notes = (Verbatim(sentence(note)) for note in rounding_notes(certificate.carpet))
    proof = Verbatim(f"The proof is a computation in ball arithmetic, from {source.words}.")
    last = max(n for n, block in enumerate(blocks) if not isinstance(block, str))
    blocks.insert(last + 1, proof)
    # The heading has glvar's own names, which a paper does not need.
    return data, rows, [Advice(heading), *setting(certificate.carpet, source), *notes, *blocks]


def _caveats(*sources: str | None) -> list[Block]:
    return [Prose(sentence(caveat)) for caveat in caveats_of(*sources)]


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
    theta = typed or decimal_text(certificate.theta)
    ends = certificate.lower, certificate.upper
    if isinstance(certificate, glvar.StageCertificate):
        definitions, subject, tex = STAGES, "the stage programs", r"M(\theta)"
        source = standing(certificate.carpet, "assouad_spectrum").source
        theorem = f"By {source}, that maximum is the Assouad spectrum."
    else:
        definitions, subject, tex, source = THEOREM, "f", r"\max_{v, w} f(\theta, v, w)", None
        theorem = f"By Theorem 3.1 of {PAPER}, that maximum is the Assouad spectrum."
    if certificate.carpet.status != "theorem":
        theorem = "The bounds are proved. That this maximum is the Assouad spectrum is conjectural."
    opening = f"At θ = {theta} the maximum of {subject} satisfies"
    proposition = Proposition(opening, [_between(ends, "maximum", tex)])
    return [definitions, proposition, theorem, *_caveats(source)]


def _dimensions(carpet: Carpet, bounds: Mapping[str, Enclosure]) -> list[Block]:
    inequalities, clauses = [], []
    sources = {key: standing(carpet, key).source for key in bounds}
    for key, ends in bounds.items():
        name, symbol, source = TABLE[key].name, _SYMBOLS[key], sources[key]
        quantity = name if source else f"formula for the {name}"
        inequalities.append(_between(ends, quantity, rf"d_{{\mathrm{{{symbol}}}}}"))
        how = f"by {source}" if source else "only conjecturally"
        clauses.append(f"$d_{symbol}$ is the {name} {how}")
    definitions = [[SIMILAR], [COLUMNS], [COLUMNS, ROWS]][len(occurring(carpet))]
    return [
        Prose(" ".join(definitions)),
        Proposition("For this carpet K, these sums of roots satisfy", inequalities),
        Prose(f"Here {clauses[0]}, {clauses[1]}, and {clauses[2]}."),
        *_caveats(*sources.values()),
    ]


def _shape(certificate: "glvar.ShapeCertificate") -> list[Block]:
    is_theorem = certificate.carpet.status == "theorem"
    subject = (
        "The Assouad spectrum of this carpet"
        if is_theorem
        else f"The function of Theorem A of {PAPER}"
    )
    source = (
        "The spectrum partition is proved. The rest follows by Theorem A and Corollaries B to E "
        f"of {PAPER}."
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
        THEOREM_A,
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
        pieces = counted(len(certificate.cycle), "piece")
        opening += f", and the dimension of the certificate's cycle of {pieces},"
        inequalities.append(
            _between(bounds["cycle"], "the cycle's dimension", r"\min_\sigma E(\sigma)/\sigma")
        )
    proposition = Proposition(
        f"{opening} {'satisfy' if certificate.cycle else 'satisfies'}", inequalities
    )
    blocks: list[Block] = [
        Prose(" ".join([BERNOULLI, *[CYCLE] * bool(certificate.cycle)])),
        proposition,
    ]
    if source := standing(carpet, "hausdorff").source:
        conclusion = f"By {source}, max D(w) is the Hausdorff dimension."
        return ["hausdorff"], [*blocks, conclusion, *_caveats(source)]
    if not (source := standing(carpet, "cycle").source):
        return ["hausdorff"], [*blocks, "That max D(w) is the Hausdorff dimension is conjectural."]
    conclusion = f"By {source}, max D(w) is the largest dimension of an invariant measure"
    if gap := Fraction(floor(certificate.gap * 10**7), 10**7):
        conclusion += (
            ", and the Hausdorff dimension is at least the cycle's. So this sponge has a dimension "
            f"gap of at least {exact_decimal(gap)} between the two."
        )
    else:
        conclusion += ". It is a lower bound on the Hausdorff dimension; no upper bound is proved."
    return ["cycle"], [
        *blocks,
        Prose(conclusion.replace("max D(w)", "$max D(w)$")),
        *_caveats(source),
    ]
