"""The engine's own arrays, on programs whose rows say the same thing twice or allow nothing."""

from unittest.mock import Mock

import numpy as np
import scipy.sparse as sp
from pytest import approx

from glvar.arrays import RESIDUAL
from glvar.variational import Solution
from glvar.variational.engine.derivatives import Maximisers
from glvar.variational.engine.standard import StandardForm


def test_a_point_is_moved_onto_equal_rows_or_else_given_up(monkeypatch):
    form = StandardForm(np.ones((2, 2)), np.ones(2), np.zeros(2), np.ones(2), np.zeros(2, int), 1)
    assert form.repaired(np.array([1.0, 3.0])) == approx([0.25, 0.75], abs=RESIDUAL)
    monkeypatch.setattr(np.linalg, "solve", Mock(side_effect=np.linalg.LinAlgError))
    assert form.repaired(np.array([1.0, 3.0])) is None


def test_a_letter_that_breaks_even_but_is_in_no_maximiser():
    """max y0 + 2 y1 − 3 y2, with y0 + y1 = 1 and y0 + 2 y1 − y2 = 1."""
    rows, gains = np.array([[1.0, 1, 0], [1, 2, -1]]), np.array([1.0, 2, -3])
    found = Solution(1.0, np.array([1.0, 0, 0]), multipliers=np.array([0.0, 1]))
    maximisers = Maximisers(rows, np.ones(2), gains, np.arange(3), found)
    # Parameter 0 lowers the second row's entry for y0 to 1 − ε. Then y1 = ε / (1 + ε) makes up
    # for it, and the maximum grows at the rate 1. For ε < 0, y2 = |ε| does, at the rate 3.
    changes = np.array([[0.0, 0, 0], [1, 0, 0]])
    rates = maximisers.rates(sp.csr_array([[1.0, 0, 0]]), changes)
    assert [*rates.left, *rates.right] == approx([3, 1], abs=1e-9)
