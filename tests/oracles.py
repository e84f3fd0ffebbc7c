"""Values computed without glvar's numerical code: mpmath, closed forms and enumeration."""

import itertools
import math
from collections import defaultdict
from fractions import Fraction
from functools import cache

import mpmath as mp
import numpy as np
from scipy.special import entr


def _bisect(positive, low, high):
    """The point of [low, high] at which `positive` turns from true to false."""
    low, high = mp.mpf(low), mp.mpf(high)
    for _ in range(mp.mp.prec + int(mp.log(high - low + 1, 2))):
        middle = (low + high) / 2
        low, high = (middle, high) if positive(middle) else (low, middle)
    return low


def real(number):
    number = Fraction(number)
    return mp.mpf(number.numerator) / number.denominator


def listed_columns(carpet):
    """For each column from left to right: its width, and each height with its count."""
    if carpet.shifts is None:
        keys = [j for j, size in enumerate(carpet.column_sizes) for _ in range(size)]
    else:
        keys = [shift[0] for shift in carpet.shifts]
    columns = defaultdict(list)
    for key, (a, b), count in zip(keys, carpet.scales, carpet.counts, strict=True):
        columns[key, a].append((b, count))
    return [(a, maps) for (_, a), maps in sorted(columns.items())]


class Precise:
    """The paper's formulas by plain bisection. Make and use it inside `mp.workdps`."""

    def __init__(self, carpet):
        self.columns = [
            (-mp.log(real(a)), [(-mp.log(real(b)), count) for b, count in maps])
            for a, maps in listed_columns(carpet)
        ]
        self.least = cache(self.least)  # bisections to one corner take the same path
        every = [(A, B, c) for A, maps in self.columns for B, c in maps]
        self.s = _bisect(lambda s: sum(mp.exp(-s * A) for A, _ in self.columns) > 1, 0, 2)
        self.t_min = _bisect(
            lambda t: sum(c * mp.exp(-self.s * A - t * B) for A, B, c in every) > 1, 0, 2
        )
        self.t_max = _bisect(lambda t: self.least(t)[0] < 0, 0, 2)
        self.kappa_min = min(B / A for A, B, _ in every)
        self.kappa_max = max(B / A for A, B, _ in every)

    def psi(self, j, t):
        """ψ_j(t) and ψ_j'(t)."""
        A, maps = self.columns[j]
        terms = [(c * mp.exp(-t * B), B) for B, c in maps]
        total = mp.fsum(term for term, _ in terms)
        return -mp.log(total) / A, mp.fsum(term * B for term, B in terms) / total / A

    def least(self, t):
        return min(self.psi(j, t) for j in range(len(self.columns)))

    def phi(self, theta, kappa=None):
        return (1 / real(theta) - 1) / (1 - 1 / (kappa or self.kappa_max))

    def theta(self, slope):
        return 1 / (1 + slope * (1 - 1 / self.kappa_max))

    def conjugate(self, alpha, low, high):
        t = _bisect(lambda t: self.least(t)[1] > alpha, low, high)
        return t * alpha - self.least(t)[0]

    def spectrum(self, theta):
        phi = self.phi(theta)
        return self.s + self.conjugate(phi, self.t_min, max(self.t_min, self.t_max)) / phi

    def crossing(self, i, j, low, high):
        """Where column j takes over from column i."""
        return _bisect(lambda t: self.psi(i, t)[0] < self.psi(j, t)[0], low, high)

    def thin(self, theta):
        """max h/χ2 over Γ(w) ≥ φ(θ), or None. It is g*(γ)/γ at the best such γ."""
        phi = self.phi(theta)
        if phi > self.kappa_max:
            return None
        return self.s + self.conjugate(phi, -1e9, self.t_max) / phi

    def thick(self, theta):
        """The best (g*(γ) − t_min γ)/α with γ ≤ α, for α = φ(θ, v) in its range; or None."""
        low, high = self.phi(theta), self.phi(theta, self.kappa_min)
        if high < self.kappa_min:
            return None
        # The ratio is quasi-concave in α, and peaks where g*(α)/α does or at the least α.
        peak = self.least(self.t_max)[1]
        alpha = min(max(peak, low), high)
        return self.s + self.conjugate(alpha, self.t_min, 1e9) / alpha


def precise_spectrum(carpet, thetas):
    with mp.workdps(30):
        precise = Precise(carpet)
        return [float(precise.spectrum(theta)) for theta in thetas]


def bedford_mcmullen(m, n, counts, theta, extreme=max):
    """Fraser and Yu's Assouad spectrum for these column counts on an m × n grid.

    With `extreme=min` it is their lower spectrum.
    """
    s, total, column = math.log(len(counts), m), sum(counts), extreme(counts)
    if theta >= math.log(m, n):
        return s + math.log(column, n)
    box = s + math.log(total / len(counts), n)
    return (box - theta * (math.log(total / column, m) + math.log(column, n))) / (1 - theta)


def mcmullen(m, n, counts):
    """McMullen's Hausdorff dimension."""
    return math.log(sum(count ** math.log(m, n) for count in counts), m)


def moran(terms):
    """The root x of Σ c · ratio^x = 1."""
    return float(_bisect(lambda x: sum(c * float(r) ** float(x) for c, r in terms) > 1, -3, 3))


def baranski(carpet):
    """The box and Assouad dimensions of a carpet with both wide and tall maps."""
    boxes, assouads = [], []
    for k in (0, 1):
        lines = defaultdict(list)
        for scale, shift in zip(carpet.scales, carpet.shifts, strict=True):
            lines[shift[k], scale[k]].append(scale[1 - k])
        s = moran([(1, size) for _, size in lines])
        boxes.append(s + moran([(float(scale[k]) ** s, scale[1 - k]) for scale in carpet.scales]))
        assouads.append(s + max(moran([(1, b) for b in line]) for line in lines.values()))
    return max(boxes), max(assouads)


def enumerate_squares(carpet, prefix, word, theta):
    """The approximate r-squares in an R-square, by listing words and collecting rectangles.

    Each letter of `word` is some axes, and a map whose projection on them is fixed.
    """
    maps = list(zip(carpet.scales, carpet.shifts, strict=True))
    sides = [math.prod(carpet.scales[i][k] for i in prefix) for k in range(carpet.dimension)]
    R, squares = min(sides), set()

    def small(side):
        return side**theta.numerator <= R**theta.denominator

    def visit(sizes, corner, position):
        if all(map(small, sizes)):
            squares.add((sizes, corner))
            return
        children = set()
        axes, letter = word[position] if position < len(word) else ((), 0)
        for scale, shift in maps:
            if any((scale[k], shift[k]) != (maps[letter][0][k], maps[letter][1][k]) for k in axes):
                continue
            # A side that has reached r stays as it is.
            moved = [
                (x, c) if small(x) else (x * a, c + x * d)
                for x, c, a, d in zip(sizes, corner, scale, shift, strict=True)
            ]
            children.add(tuple(zip(*moved, strict=True)))
        for child in children:
            visit(*child, position + 1)

    visit(tuple(sides), (0,) * len(sides), 0)
    return len(squares)


def column_words(widths, start, end):
    """Every word of columns that first brings the width `start` down to `end`."""
    if start <= end:
        return [()]
    return [
        (j, *rest) for j, a in enumerate(widths) for rest in column_words(widths, start * a, end)
    ]


def second_iterate(carpet):
    """The columns of the system of all compositions of two maps."""
    columns = []
    for (a, first), (c, second) in itertools.product(listed_columns(carpet), repeat=2):
        pairs = list(itertools.product(first, second))
        columns.append(
            (a * c, [b * d for (b, _), (d, _) in pairs], [m * n for (_, m), (_, n) in pairs])
        )
    return columns


def path_exponents(carpet, lengths, weights, scales):
    """E(σ)/σ from the definition, for a carpet with no counts. The last stage never ends."""
    a, b = np.array(carpet.sides, dtype=float).T
    ends = np.cumsum(carpet.column_sizes)
    columns = np.add.reduceat(weights, [0, *ends[:-1]], axis=1)
    whole, across = entr(weights).sum(axis=1), entr(columns).sum(axis=1)
    lengths = np.append(lengths[:-1], lengths[-1] + 1e3)

    def until(side, rates):
        depth = np.cumsum([0, *(lengths * (weights @ -np.log(side)))])
        return np.interp(scales, depth, np.cumsum([0, *(lengths * rates)]))

    return (until(b, whole - across) + until(a, across)) / scales
