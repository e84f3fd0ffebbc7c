"""The one table of which route answers which quantity on which class, and which checks it.

Whether a quantity applies at all, and on what standing, is in `carpets/standings.py`.
"""

from typing import NamedTuple

from glvar.carpets.system import Kind, System


class Route(NamedTuple):
    method: str
    check: str | None = None  # an independent route, beside the method's own bound


_SIMILAR: tuple[Kind, ...] = ("self-similar",)
_EQUAL: tuple[Kind, ...] = ("bedford-mcmullen",)
_UNEQUAL: tuple[Kind, ...] = ("gatzouras-lalley",)
_WIDE = _EQUAL + _UNEQUAL
_SQUARES: tuple[Kind, ...] = ("weakly-dominated",)
_BARANSKI: tuple[Kind, ...] = ("baranski",)
_SPONGE: tuple[Kind, ...] = ("sponge",)
_BOX_LIKE: tuple[Kind, ...] = ("box-like",)
_FULL: tuple[Kind, ...] = ("full",)

ROUTES: dict[str, dict[tuple[Kind, ...], Route]] = {
    "assouad_spectrum": {
        _WIDE: Route("dinkelbach", "dual"),
        _SQUARES: Route("stages", "dual"),
        _SIMILAR + _BARANSKI + _SPONGE: Route("stages"),
        _FULL: Route("constant"),
    },
    "assouad_transitions": {
        _SIMILAR + _FULL + _WIDE + _SQUARES: Route("dual"),
        _BARANSKI + _SPONGE: Route("stages"),
    },
    "dimensions": {
        _WIDE + _SQUARES: Route("columns"),
        _SIMILAR + _BARANSKI: Route("chains"),
        _SPONGE: Route("chains, or else stages"),
        _BOX_LIKE: Route("projections"),
        _FULL: Route("constant"),
    },
    "hausdorff": {
        _SIMILAR + _WIDE + _SQUARES + _BARANSKI: Route("peaks"),
        _SPONGE: Route("potential"),
        _BOX_LIKE + _FULL: Route("box dimension"),
    },
    "lower_spectrum": {
        _SIMILAR + _FULL: Route("constant"),
        _WIDE + _SQUARES + _BARANSKI: Route("squares"),
        _SPONGE: Route("stages"),
    },
    "lower_transitions": {
        _SIMILAR + _FULL + _WIDE + _SQUARES + _SPONGE: Route("solver"),
        _BARANSKI: Route("values"),
    },
    "intermediate": {
        _EQUAL: Route("paths", "formula"),
        _UNEQUAL: Route("paths"),
        _SQUARES + _BARANSKI: Route("paths, or a measure"),
        _SIMILAR + _FULL: Route("constant"),
        _SPONGE: Route("scales"),
    },
    "intermediate_transitions": {
        _EQUAL: Route("formula"),
        _SIMILAR + _UNEQUAL + _SQUARES + _BARANSKI: Route("tangents"),
        _SPONGE: Route("values"),
    },
}


def route(carpet: System, quantity: str) -> Route:
    """A class that has no route gets the method "none"."""
    routes = ROUTES[quantity].items()
    return next((found for kinds, found in routes if carpet.kind in kinds), Route("none"))


def has_tau(carpet: System) -> bool:
    """Whether Theorem A gives the Assouad spectrum, its transitions and its maximisers."""
    return route(carpet, "assouad_spectrum").check == "dual"


def has_published_intermediate(carpet: System) -> bool:
    return route(carpet, "intermediate").check == "formula"


def has_regions(carpet: System) -> bool:
    """Whether Theorem 3.1 applies, with its thin and thick regions."""
    return route(carpet, "assouad_spectrum").method == "dinkelbach"


def has_planar_paths(carpet: System) -> bool:
    """Whether a hardest path has a slope, and scales that its cover uses."""
    return route(carpet, "intermediate").method != "scales"


def reaches_squares(carpet: System) -> bool:
    """Whether a planar carpet that is not self-similar has a map that is square or tall."""
    return route(carpet, "intermediate").method == "paths, or a measure"
