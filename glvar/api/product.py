"""The product of two sets, each given as any public call takes it."""

from glvar.carpets import operations
from glvar.carpets.carpet import Carpet
from glvar.formats.loading import CarpetLike, as_carpet


def product(first: CarpetLike, second: CarpetLike) -> Carpet:
    """The product of two sets, on up to four axes; or eight, if all its boxes are equal or cubes.

    >>> cantor = Carpet.from_grid([1, 0, 1])
    >>> product(Carpet.from_grid([[1, 0], [0, 1], [1, 0]]), cantor)
    <Carpet: sponge, 6 maps>
    """
    first, second = as_carpet(first, "product"), as_carpet(second, "product")
    name = f"{first.name} × {second.name}" if first.name and second.name else None
    return Carpet(**operations.multiplied(first, second)._asdict(), name=name)
