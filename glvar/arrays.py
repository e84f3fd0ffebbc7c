"""Array types, and the progress callback, that every layer shares."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Progress = Callable[[], object]  # called once for each finished unit of work

EPSILON = float(np.finfo(float).eps)
FLOOR = 1e-100  # keeps a quantity from 0, where products of three must not underflow
TINY = 1e-300  # stands for 0 where one divides or takes a logarithm
