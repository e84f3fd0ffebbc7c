"""A search for a sponge whose two ends stay apart. The argument is the number of seeds.

A dimension gap needs a path that circles among measures of like dimension. So each sponge
is made unchanged by a cyclic turn of the axes, which gives every peak two companions.
"""

import itertools
import random
import sys

import glvar


def cyclic_sponge(seed):
    draw = random.Random(seed)
    parts = [draw.randint(1, 30) ** 2 for _ in range(3)]
    lengths = [f"{part}/{sum(parts)}" for part in parts]
    chosen = draw.sample(list(itertools.product(range(3), repeat=3)), draw.randint(2, 5))
    cells = {cell[turn:] + cell[:turn] for cell in chosen for turn in range(3)}
    layers = [[[int((x, y, z) in cells) for x in range(3)] for y in (2, 1, 0)] for z in range(3)]
    return glvar.Carpet.from_grid(layers, lengths, lengths, lengths)


seeds = range(int(sys.argv[1]) if sys.argv[1:] else 100)
widest = 0.0
for seed in seeds:
    found = glvar.hausdorff(cyclic_sponge(seed))
    if found.ends_meet:
        widest = max(widest, found.upper_bound - found.value)
    else:
        print(f"seed {seed}: between {found.value:.8f} and {found.upper_bound:.8f}")
print(f"On every other of the {len(seeds)} sponges the ends are within {widest:.1e}.")
