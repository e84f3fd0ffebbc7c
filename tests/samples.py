"""Carpets that several tests and benchmarks share."""

import itertools
import math
import random
from fractions import Fraction
from functools import partial

import mpmath as mp

import glvar
from glvar import Carpet

PAPER = ["figure-1", "six-transitions", "convex-bump", "homogeneous"]
GATZOURAS_LALLEY = [*PAPER, "twin-columns", "two-peaks"]
THETAS = [1e-6, 1e-3, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 0.999, 1 - 1e-6]

DEGENERATE = {
    "one map": [("1/2", ["1/3"])],
    "one column": [("1/2", ["1/3", "1/5", "1/7"])],
    "one map per column": [("1/2", ["1/3"]), ("1/4", ["1/50"]), ("1/5", ["1/6"])],
    "uniform fibres": [("1/2", ["1/4"], [2]), ("1/3", ["1/9"], [3])],
    "uniform inhomogeneous fibres": [("1/2", ["1/3", "1/5"]), ("2/5", ["1/3", "1/5"])],
    "huge count": [("1/2", ["1e-13", "1/3"], [10**12, 1]), ("1/3", ["1/4"])],
    "tiny height": [("1/2", ["1e-400", "1/3", "1/4"]), ("1/3", ["1/4"])],
    "nearly square": [("1/2", ["0.4999995"], [2]), ("1/4", ["0.2499999", "0.2499995"])],
    "width near 1": [("0.999999", ["1/2", "1/3"]), ("1e-6", ["1e-7"], [5])],
    "height near 1": [("0.9999995", ["0.999999", "1e-6"]), ("1e-7", ["1e-8"], [30])],
    "equal kappas": [("1/2", ["1/4"], [3]), ("1/3", ["1/9"], [2]), ("1/7", ["1/49"])],
}

DYADIC = Carpet.from_columns([("1/2", ["1/4", "1/8", "1/16"]), ("1/4", ["1/8"])])
SIERPINSKI = [[1, 1, 1], [1, 0, 1], [1, 1, 1]]


def random_carpet(seed, most=60):
    maps = 2 + random.Random(seed).randrange(most - 1)
    return next(glvar.random_carpets(1, maps, seed))


def grid_carpet(m, n, counts):
    """A Bedford–McMullen carpet."""
    return Carpet.from_columns([(Fraction(1, m), [Fraction(1, n)], [c]) for c in counts])


def crowded_carpet(seed):
    """Columns of nearly the same dimension, so that the partition has several parts."""
    draw = random.Random(seed)
    columns = [("3/10", ["1/10"])]
    for _ in range(draw.randint(3, 6)):
        width = draw.uniform(0.02, 0.11)
        s = 0.2 - width / 2.2 * draw.uniform(0.8, 1.2)
        first = width * draw.uniform(0.01, 0.95)
        columns.append((width, [first, min(0.99 * width, (1 - first**s) ** (1 / s))]))
    return Carpet.from_columns(columns)


def random_grid(seed, dimension=2, size=3):
    """A Barański carpet, or a sponge, on a random uneven grid."""
    draw = random.Random(seed)
    while True:
        cuts = [[0, *sorted(draw.sample(range(1, 200), size - 1)), 200] for _ in range(dimension)]
        cells = list(itertools.product(*map(itertools.pairwise, cuts)))
        maps = [
            ([Fraction(b - a, 200) for a, b in cell], [Fraction(a, 200) for a, _ in cell])
            for cell in draw.sample(cells, draw.randint(3, min(7 + 2 * (size - 3), len(cells))))
        ]
        if (carpet := Carpet.from_maps(maps)).kind in ("baranski", "sponge"):
            return carpet


def with_axes(carpet, axes):
    maps = zip(carpet.scales, carpet.shifts, strict=True)
    return Carpet.from_maps([([a[k] for k in axes], [c[k] for k in axes]) for a, c in maps])


def large_columns(columns, each, seed=0):
    """Distinct maps, as `from_columns` takes them."""
    draw = random.Random(seed)
    result = []
    for _ in range(columns):
        width = draw.uniform(0.3, 0.99) / columns
        top, spread = min(width, 1 / each), draw.uniform(2, 8)
        heights = [f"{top * 2.718 ** -draw.uniform(0.01, spread):.12e}" for _ in range(each)]
        result.append((f"{width:.9e}", heights))
    return result


def narrow_part(width):
    """A homogeneous column's line cuts a chord of this width under a curved ψ, near t = 0.39."""
    with mp.workdps(60):

        def psi(t):
            return mp.log(3 * mp.mpf(10) ** -t + 2 * mp.mpf(1000) ** -t) / mp.log(mp.mpf(1) / 8)

        start, end = mp.mpf("0.39"), mp.mpf("0.39") + width
        slope = (psi(end) - psi(start)) / (end - start)
        # The line is (t log(1/b) − log 2) / log(1/a).
        log_a = mp.log(2) / (psi(start) - slope * start)
        a, b = mp.nstr(mp.exp(log_a), 50), mp.nstr(mp.exp(slope * log_a), 50)
    return Carpet.from_columns(
        [("1/8", ["1/10", "1/1000"], [3, 2]), (a, [b], [2]), ("1/2", ["1/100"])]
    )


def layered_carpet(seed):
    """Columns with a few tall maps and very many thin ones, whose sparsest word has many blocks."""
    draw, columns = random.Random(seed), []
    size = draw.randint(3, 12)
    for n in range(size):
        width = Fraction(draw.randint(20, 99), 100 * size)
        steep = round(2 * draw.uniform(1.2, 2.2) ** n * math.log2(1 / width)) % 900 + 8
        dimension = 0.05 + 0.6 * (n + draw.random()) / size
        heights = [width / draw.choice([1, 2, 50, 1000]), Fraction(1, 2**steep)]
        columns.append((width, heights, [1, max(1, int(2 ** (steep * dimension)))]))
    return Carpet.from_columns([*columns, ("1/200", ["1/200"], [200])])


def second_iterate(carpet):
    """The system of all compositions of two maps, for a carpet with positions."""
    maps = list(zip(carpet.scales, carpet.shifts, strict=True))
    return Carpet.from_maps(
        (
            [x * y for x, y in zip(a, b, strict=True)],
            [z + x * y for x, y, z in zip(a, d, c, strict=True)],
        )
        for (a, c), (b, d) in itertools.product(maps, repeat=2)
    )


def random_counts(seed):
    """An m × n grid, and column counts that are not all equal."""
    draw = random.Random(seed)
    m = draw.randint(2, 7)
    n = draw.randint(m + 1, 30)
    counts = draw.sample(range(1, n + 1), 2) + draw.choices(
        range(1, n + 1), k=draw.randint(0, m - 2)
    )
    return m, n, counts


def grid_sponge(sizes, cells):
    """A Bedford–McMullen sponge."""
    scale = [Fraction(1, n) for n in sizes]
    return Carpet.from_maps([(scale, list(map(Fraction, cell, sizes))) for cell in cells])


def mostly_homogeneous(seed):
    """A Gatzouras–Lalley carpet that is likely to have several kinks."""
    draw, columns = random.Random(seed), []
    for _ in range(size := draw.randint(2, 6)):
        width, count = draw.uniform(0.2, 1) / size, draw.randint(1, 4)
        heights = [min(width, 1 / count) * draw.uniform(0.05, 0.97) for _ in range(count)]
        columns.append((width, heights[:1], [count]) if draw.random() < 0.7 else (width, heights))
    return Carpet.from_columns(columns)


def random_weights(carpet, seed):
    draw = random.Random(seed)
    return [draw.randint(1, 30) for _ in carpet.scales]


def weakly_dominated(seed):
    """Columns of which some maps are squares."""
    draw = random.Random(seed)
    while True:
        size, columns = draw.randint(2, 4), []
        for _ in range(size):
            width = Fraction(draw.randint(20, 100), 100 * size)
            shapes = [
                min(1, Fraction(draw.randint(5, 140), 100)) for _ in range(draw.randint(1, size))
            ]
            columns.append((width, [width * shape for shape in shapes]))
        if (carpet := Carpet.from_columns(columns)).kind == "weakly-dominated":
            return carpet


def planar_carpet(seed):
    """Barański, weakly dominated and Gatzouras–Lalley carpets in turn."""
    return [random_grid, weakly_dominated, partial(random_carpet, most=12)][seed % 3](seed)


def uneven_grid(widths, heights, depths, cells):
    """The given cells of a grid in space, counted from 0."""
    lengths = [list(map(Fraction, axis)) for axis in (widths, heights, depths)]
    return Carpet.from_maps(
        (
            [x[n] for x, n in zip(lengths, cell, strict=True)],
            [sum(x[:n]) for x, n in zip(lengths, cell, strict=True)],
        )
        for cell in cells
    )


def random_sponge(seed):
    """Up to 30 maps. In turn: on an uneven grid, with a cyclic symmetry, and of two shapes."""
    draw = random.Random(seed)
    while True:
        size = draw.randint(2, 4)
        parts = [[draw.randint(1, 30) ** 2 for _ in range(size)] for _ in range(3)]
        axes = [[Fraction(part, sum(axis)) for part in axis] for axis in parts]
        cells = list(itertools.product(range(size), repeat=3))
        cells = draw.sample(cells, draw.randint(3, min(30, len(cells) - 1)))
        if seed % 3 == 1:
            axes = axes[:1] * 3
            cells = sorted(
                {cell[k:] + cell[:k] for cell in cells[: 1 + len(cells) // 4] for k in range(3)}
            )
        if seed % 3 == 2:
            first = [Fraction(draw.randint(2, 20), 20 * size) for _ in range(3)]
            second = [Fraction(draw.randint(2, 20), 20 * size) for _ in range(3)]
            axes = [
                [a] * (size // 2 + 1) + [b] * (size - size // 2 - 1 or 1)
                for a, b in zip(first, second, strict=True)
            ]
            axes = [[x * Fraction(size, len(axis)) for x in axis] for axis in axes]
            groups = range(size // 2 + 1), range(size // 2 + 1, len(axes[0]))
            cells = [
                c for g in groups for c in itertools.product(g, repeat=3) if draw.random() < 0.6
            ][:30]
        if (
            cells
            and len((carpet := uneven_grid(*axes, cells)).sides) > 1
            and carpet.kind == "sponge"
        ):
            return carpet


def random_grid_sponge(seed):
    draw = random.Random(seed)
    while len(set(sizes := [draw.randint(2, 6) for _ in range(3)])) == 1:
        pass
    cells = list(itertools.product(*map(range, sizes)))
    return grid_sponge(sizes, draw.sample(cells, draw.randint(3, min(14, len(cells) - 1))))


BOX_LIKE = {
    "graph": [
        (("1/4", b), (Fraction(n, 4), y))
        for n, (b, y) in enumerate([("3/4", 0), ("-1/2", "3/4"), ("1/4", "1/4"), ("1/2", "1/2")])
    ],
    "mixed signs": [
        (("1/2", "1/4"), (0, 0)),
        (("-1/2", "1/4"), ("1/2", "3/4")),
        (("1/2", "1/4"), ("1/2", "1/4")),
    ],
    "overlapping columns": [(("3/5", "1/3"), (0, 0)), (("3/5", "1/3"), ("2/5", "2/3"))],
}
NEARLY_SQUARE = Carpet.from_columns([("1/2", ["0.499", "0.49"]), ("1/2", ["0.495"])])
SIDE_NEAR_ONE = Carpet.from_grid([[1, 1], [0, 1]], ["1e-4", "0.9999"], ["1e-6", "0.999999"])
MIXED_SPONGE = uneven_grid(
    ["1/2", "1/3"],
    ["1/4", "3/5"],
    ["1/6", "1/2", "1/3"],
    [(0, 0, 0), (0, 0, 1), (0, 0, 2), (0, 1, 1), (1, 0, 1), (1, 1, 0), (1, 1, 2)],
)
ORDERED_SPONGE = uneven_grid(
    ["1/2", "2/5"],
    ["1/3", "1/4", "1/5"],
    ["1/6", "1/9", "1/20"],
    [(0, 0, 0), (0, 0, 1), (0, 0, 2), (0, 2, 1), (1, 0, 2), (1, 1, 0), (1, 2, 2)],
)


def uneven_cells(seed, dimension, size, count):
    """So many cells of a random grid with this many to a side."""
    draw, whole = random.Random(seed), 200 * size
    cuts = [[0, *sorted(draw.sample(range(1, whole), size - 1)), whole] for _ in range(dimension)]
    cells = draw.sample(list(itertools.product(*map(itertools.pairwise, cuts))), count)
    return Carpet.from_maps(
        ([Fraction(b - a, whole) for a, b in cell], [Fraction(a, whole) for a, _ in cell])
        for cell in cells
    )


def nearly_tied(seed):
    """A carpet or a sponge: with sides near 1/3 if the seed is even, else with weights to 1e-12."""
    draw, dimension = random.Random(seed), 2 + (seed % 8 > 5)
    if seed % 2:
        carpet = random_grid(seed, dimension, 3 if dimension == 2 else 2)
        weights = [Fraction(1, round(10 ** draw.uniform(0, 12))) for _ in carpet.scales]
        return Carpet.from_maps(zip(carpet.scales, carpet.shifts, strict=True), p=weights)
    unit = Fraction(1, 10 ** draw.choice([3, 4, 6, 6, 8, 9]))
    rounded = unit * (1 // (3 * unit))
    axes = [draw.choices([rounded, rounded + unit, Fraction(1, 3)], k=2) for _ in range(dimension)]
    cells = list(itertools.product(range(2), repeat=dimension))
    cells = draw.sample(cells, draw.randint(3, len(cells) // 2 + 2))
    maps = [
        ([x[n] for x, n in zip(axes, c, strict=True)], [Fraction(n, 2) for n in c]) for c in cells
    ]
    return Carpet.from_maps(maps, p=[draw.randint(1, 9) for _ in maps])


def three_blocks(counts, short, long, seed=None):
    """The sponge of docs/hausdorff.md, with a count, a short and a long length for each axis."""
    maps = []
    for block, count in enumerate(counts):
        for n in range(count):
            cell = []
            for axis, (a, b) in enumerate(
                zip(map(Fraction, short), map(Fraction, long), strict=True)
            ):
                start = counts[axis] * a
                cell.append([(a, n * a), (b, start), (a, start + b)][(axis - block) % 3])
            maps.append(tuple(zip(*cell, strict=True)))
    if seed is not None:
        random.Random(seed).shuffle(maps)
    return Carpet.from_maps(maps)


def every_order(seed, maps=30):
    """A sponge on four axes in which all 2,520 orders of events occur."""
    rng = random.Random(seed)
    sides = [[Fraction(1, n) for n in rng.sample([4, 6, 30], 3)] for _ in range(4)]
    cells = rng.sample(list(itertools.product(range(3), repeat=4)), maps)
    return Carpet.from_maps(
        ([sides[k][i] for k, i in enumerate(cell)], [Fraction(i, 3) for i in cell])
        for cell in cells
    )


def with_height(height):
    """`six-transitions`, with another height in place of 0.000177."""
    return Carpet.from_columns([(0.1, [0.05]), (0.4, [0.00001, 0.39]), (0.31, [height, 0.2])])
