"""The verifier of the lower, box and Assouad dimensions. Each is a sum of Moran roots.

With s, t_min and the column dimensions s_j, they are s + min s_j, s + t_min and s + max s_j. Where
some maps are tall, the rows give three more, and the least, the largest and the largest count.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import reduce

from flint import arb

from glvar.carpets.carpet import Carpet
from glvar.carpets.system import SEPARATED, occurring
from glvar.certificates.columns import columns_of, projection_and_t_min, require_affordable
from glvar.certificates.core import (
    COARSE,
    Condition,
    ball,
    bits_of,
    encloses,
    first_objection,
    moran_root,
)
from glvar.certificates.document import DimensionCertificate


def refusal(carpet: Carpet) -> str | None:
    if carpet.kind == "sponge" or carpet.kind not in SEPARATED:
        return f"the carpet is of class {carpet.kind}, and has no Moran roots for these dimensions"
    return None


def enclosed(carpet: Carpet) -> dict[str, arb]:
    if carpet.kind == "self-similar":
        ratios: Counter[Fraction] = Counter()
        for (ratio, *_), count in zip(carpet.sides, carpet.counts, strict=True):
            ratios[ratio] += count
        root = moran_root([(arb(count), -ball(ratio).log()) for ratio, count in ratios.items()])
        return {"lower": root, "box": root, "assouad": root}
    boxes, fibres = [], []
    for (axis,) in occurring(carpet):
        s, t_min = projection_and_t_min(columns := columns_of(carpet, axis))
        boxes.append(s + t_min)
        fibres += [s + column.dimension for column in columns]
    return {
        "lower": reduce(arb.min, fibres),
        "box": reduce(arb.max, boxes),
        "assouad": reduce(arb.max, fibres),
    }


def objection(claim: DimensionCertificate) -> str | None:
    """Why the certificate fails, or None if its bounds are proved."""

    def conditions() -> Iterator[Condition]:
        for name, value in enclosed(claim.carpet).items():
            yield from encloses(claim.bounds[name], value, value, f"the {name} dimension")

    require_affordable(claim.carpet, bits := bits_of(claim.bounds.values()))
    return refusal(claim.carpet) or first_objection(conditions, (COARSE, bits + 128, bits + 1024))
