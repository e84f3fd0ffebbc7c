"""The conjectural spectrum of the Barański carpet `plateau`, beside counts of squares."""

import math

import glvar
from glvar import plots

carpet = glvar.load("plateau")
thetas = ["0.1", "0.25", "0.45", "0.55", "0.7", "0.8", "0.9"]
counts = [glvar.count(carpet, theta, seconds=1) for theta in thetas]

print("θ     program (conjectural)  counted   rough error")
for found in counts:
    estimate = f"{found.estimate:.6f}  {found.uncertainty or math.inf:.1g}"
    print(f"{found.theta:<4}  {found.spectrum:<21.6f}  {estimate}")

ax = plots.spectrum(carpet)
x, y = [found.theta for found in counts], [found.estimate for found in counts]
ax.plot(x, y, "x", color="black", markersize=9, label="counted")
ax.legend(fontsize="small", loc="lower right", bbox_to_anchor=(1, 0.1), edgecolor="none")
plots.save(ax.figure, "plateau-counts.png")
