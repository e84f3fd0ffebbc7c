"""What a search for transitions can miss, in the words that every front end uses."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from glvar.geometry.transitions import Transitions


def caveats(shape: "Transitions") -> list[str]:
    notes = []
    if shape.down_to:
        notes.append(f"kinks were sought down to θ = {shape.down_to:g}; there may be more below")
    if (least := shape.resolution) and shape.curve == "assouad":
        notes += [
            f"this search can miss a bump under {least.value:g} high, an order that is the best "
            f"for under {least.theta:g} of θ, a kink whose slope jumps by under {least.slope:g} / "
            f"(1 − θ), and anything within {least.edge:g} of 0 or 1",
            "it lists no transition of order 2 or more, and places a stretch's smooth end to 1e-4",
        ]
    elif least:
        notes.append(
            f"the search can miss a kink whose slope jumps by under {least.slope:g} / (θ (1 − θ)), "
            f"one within {least.theta:g} of another, and any within {least.edge:g} of 0 or 1"
        )
    return notes
