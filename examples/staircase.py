"""The slope of the staircase's Assouad spectrum, which falls at a dense set of kinks.

Between two kinks the spectrum is linear in θ/(1 − θ), so (1 − θ)² times its slope is constant.
"""

import numpy as np
from matplotlib import pyplot

import glvar

kinks = glvar.transitions("staircase").transitions
thetas = np.array([0.26, *(kink.theta for kink in kinks), 0.297])
values = glvar.spectrum("staircase", thetas).value
slopes = np.diff(values) / np.diff(thetas / (1 - thetas))
print(f"{len(kinks)} kinks, from θ = {thetas[1]:.4f} to {thetas[-2]:.4f}")

figure, (above, below) = pyplot.subplots(2, figsize=(7, 5), sharex=True, layout="constrained")
above.stairs(slopes, thetas, baseline=None, color="black", linestyle="--", linewidth=1)
above.set(ylabel=r"$(1 - \theta)^2 \times$ slope", title="The staircase (conjectural)")
falls = -np.diff(slopes)
below.vlines(thetas[1:-1], 1e-6, falls, color="black", linewidth=1)
for kink, fall in zip(kinks, falls, strict=True):
    frequency = f"{kink.word.count(2)}/{len(kink.word)}"
    below.text(kink.theta, 1.3 * fall, frequency, ha="center", size="small")
below.set(xlabel=r"$\theta$", ylabel="fall at each kink", yscale="log", ylim=(1e-6, 1))
below.set_title("The kinks that were found, with the frequency of column 2", size="medium")
glvar.plots.save(figure, "staircase.png")
