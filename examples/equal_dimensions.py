"""Two carpets with the same four dimensions, whose Assouad spectra are certified to differ.

The widths and the outer columns stay fixed, and with them the lower and the Assouad dimension. The
three heights of the middle column move along the curve on which the other two dimensions are fixed.
"""

import numpy as np

import glvar

THETA = "0.3"
DIMENSIONS = "box", "hausdorff"


def carpet_of(logs):
    middle = [f"{height:.15e}" for height in np.exp(logs)]
    return glvar.Carpet.from_columns([("1/3", ["1/4"]), ("1/3", middle), ("1/3", ["1/4"] * 4)])


def measured(logs, of, theta=None):
    """A value, and its derivatives in the logarithms of the three heights."""
    (point,) = glvar.sensitivity(carpet_of(logs), theta, of=of).points
    moving = [x for x in point.lengths if x.axis == 1 and x.maps[0] in (2, 3, 4)]
    assert all(x.left == x.right for x in moving)
    return point.value, np.array([x.left for x in moving])


def dimensions_at(logs):
    values, jacobian = zip(*(measured(logs, of) for of in DIMENSIONS), strict=True)
    return np.array(values), np.array(jacobian)


start = np.log([0.25, 0.1, 0.01])
target, jacobian = dimensions_at(start)

# Step along the one direction that neither dimension sees, so that the spectrum rises.
direction = np.cross(*jacobian)
logs = start + direction * 2e-3 / (measured(start, "spectrum", THETA)[1] @ direction)
for _ in range(5):  # Newton's method returns to the curve
    values, jacobian = dimensions_at(logs)
    logs -= np.linalg.pinv(jacobian) @ (values - target)

first, second = carpet_of(start), carpet_of(logs)
print("heights:", np.exp(start), "and", np.exp(logs).round(6))
for name in "lower", "hausdorff", "box", "assouad":
    one, other = (getattr(glvar.dimensions(carpet), name) for carpet in (first, second))
    assert abs(one - other) < 1e-10
    print(f"{name}: {one:.10f} and {other:.10f}")

below, above = (glvar.certify(carpet, THETA, digits=12) for carpet in (first, second))
assert all(glvar.verify(certificate).valid for certificate in (below, above))
gap = float(above.lower - below.upper)
assert gap > 1e-3
print(f"certified: at θ = {THETA} the spectra differ by over {np.floor(gap * 1e5) / 1e5}")
