"""Keep w to one column of six-transitions, and draw what each column alone would give."""

import numpy as np
from matplotlib import pyplot

import glvar
from glvar.variational import thick_region, thin_region

carpet = glvar.load("six-transitions")
column_of = np.repeat([1, 2, 3], carpet.column_sizes)
thetas = np.linspace(0.262, 0.29, 15)


def alone(column, theta):
    regions = thin_region(carpet, theta), thick_region(carpet, theta)
    maxima = [region.solve([region.w[column_of != column] == 0]) for region in regions]
    return max(best.value for best in maxima if best is not None)


spectrum = glvar.duality.assouad_spectrum(carpet, thetas)
figure, axes = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")
axes[0].plot(thetas, spectrum, color="black", linewidth=4, alpha=0.25, label="every column")
for column in 1, 2, 3:
    values = np.array([alone(column, theta) for theta in thetas])
    print(f"column {column} alone falls short by at most {(spectrum - values).max():.6f}")
    if column > 1:  # column 1 has one map, and lies far below the others
        axes[0].plot(thetas, values, ".-", label=f"column {column} alone")
        axes[1].plot(thetas, spectrum - values, ".-")
for ax, title in zip(axes, ("The maximum of f", "What keeping to one column loses"), strict=True):
    ax.set(xlabel=r"$\theta$", title=title)
    ax.ticklabel_format(useOffset=False, style="plain")
    for found in glvar.transitions(carpet).transitions:
        ax.axvline(found.theta, color="0.6", linewidth=0.6, linestyle="--")
axes[0].legend()
glvar.plots.save(figure, "one-column.png")
