"""The dimensions of the maximising measure w of `six-transitions`, through its transitions."""

from dataclasses import asdict

from matplotlib import pyplot

import glvar

carpet = glvar.load("six-transitions")
marks = [found.theta for found in glvar.transitions(carpet).transitions]
thetas = glvar.at_transitions(carpet, between=5)
thetas = thetas[(marks[0] <= thetas) & (thetas <= marks[-1])]
rows = [asdict(glvar.bernoulli(carpet, 0.5, weights=f"w@{theta}").dimensions) for theta in thetas]

print("θ        " + "".join(f"{name:>11}" for name in rows[0]))
for theta, row in list(zip(thetas, rows, strict=True))[3::6]:  # the middle of each gap
    print(f"{theta:.6f} " + "".join(f"{value:11.6f}" for value in row.values()))

figure, ax = pyplot.subplots(figsize=(6.5, 4), layout="constrained")
for name in rows[0]:
    # Where a second column joins, its weight is tiny, and the largest dimensions soar.
    ax.semilogy(
        thetas, [row[name] for row in rows], "-" if name == "hausdorff" else "--", label=name
    )
for theta in marks:
    ax.axvline(theta, color="0.85", linewidth=0.6, zorder=0)
ax.set(xlabel=r"$\theta$", ylabel="dimension of $w$; a dashed one is conjectural")
figure.legend(loc="outside right upper", frameon=False)
glvar.plots.save(figure, "maximiser-dimensions.png")
