"""Are the intermediate dimensions differentiable when every column is inhomogeneous?

This is the question of section 2.5.6 of arXiv:2401.07168. At each kink above 0.15, measure the
slope on both sides, in two ways.
"""

import numpy as np
from matplotlib import pyplot

import glvar

CARPETS = {
    "figure-1": glvar.load("figure-1"),
    "unequal": glvar.Carpet.from_columns(
        [("1/2", ["1/3", "1/4", "1/5", "1/6"]), ("1/3", ["1/9", "1/20"])]
    ),
    "spread": glvar.Carpet.from_columns(
        [("1/2", ["2/5", "1/3", "1/50"]), ("1/4", ["1/5", "1/1000"]), ("1/5", ["1/30", "1/40"])]
    ),
}
STEP = 1e-4


def slope_beside(carpet, theta, step):
    """The one-sided slope from the multipliers, and how far the one from the values differs."""
    near = glvar.intermediate(carpet, theta + step * np.array([1, 2, 3]))
    by_multipliers = near.slope @ [3, -3, 1]
    by_values = near.value @ [-2.5, 4, -1.5] / step
    return by_multipliers, abs(by_multipliers - by_values)


figure, axes = pyplot.subplots(1, len(CARPETS), figsize=(12, 3.6), layout="constrained")
print("carpet          θ   left slope  right slope   the two ways differ by")
for ax, (name, carpet) in zip(axes, CARPETS.items(), strict=True):
    curve = glvar.intermediate(carpet, np.linspace(0.15, 0.99, 43))
    ax.plot(curve.theta, curve.slope, ".")
    ax.set(xlabel=r"$\theta$", title=f"{name}: the slope (conjectural)")
    for kink in glvar.transitions(carpet, curve="intermediate", down_to=0.15).transitions:
        theta = kink.theta
        (left, first), (right, second) = (slope_beside(carpet, theta, s) for s in (-STEP, STEP))
        print(f"{name:9} {theta:.5f} {left:12.6f} {right:12.6f}   {max(first, second):.1e}")
        ax.plot([theta, theta], [left, right], "_--", color="0.5", linewidth=0.8)
glvar.plots.save(figure, "differentiable.png")
