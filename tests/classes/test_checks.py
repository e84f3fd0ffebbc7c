"""A route that contradicts its own bound gives an error, and no number."""

import numpy as np
import pytest

import glvar
from glvar.classes.sponges import Sponges
from glvar.hausdorff_search import bounds as hausdorff
from glvar.variational.engine.derivatives import Rates
from tests.samples import MIXED_SPONGE, with_axes


def test_a_planar_hausdorff_dimension_far_from_its_bound(monkeypatch):
    monkeypatch.setattr(hausdorff, "peaks", lambda *_: [(1.0, 1.1, ())])
    with pytest.raises(glvar.SolveError, match=r"could only be placed in \[1\.0, 1\.1\]"):
        glvar.hausdorff(glvar.Carpet.from_columns([("1/2", ["1/7", "1/11"]), ("1/3", ["1/13"])]))


def test_a_measure_above_the_potentials_bound(monkeypatch):
    monkeypatch.setattr(hausdorff, "measure_dimension", lambda *_: 3.0)
    with pytest.raises(glvar.SolveError, match="breaks the potential's bound"):
        glvar.hausdorff(with_axes(MIXED_SPONGE, (1, 2, 0)))


def test_a_box_dimension_outside_its_closed_forms(monkeypatch):
    monkeypatch.setattr(Sponges, "box_bounds", lambda _: (0.1, 0.2))
    with pytest.raises(glvar.SolveError, match="outside its bounds"):
        glvar.dimensions(glvar.Carpet.from_digits((2, 3, 7), [(0, 0, 0), (1, 2, 5)]))


def test_a_derivative_that_no_linear_program_settles(monkeypatch):
    engine = "glvar.variational.engine.derivatives"
    monkeypatch.setattr(f"{engine}.generate_columns", lambda *_: ())
    with pytest.raises(glvar.SolveError, match="one-sided derivative stalled"):
        glvar.sensitivity("two-by-three", 0.3)
    monkeypatch.setattr(f"{engine}.Maximisers.rates", lambda *_: Rates(*np.full((3, 3), -np.inf)))
    with pytest.raises(glvar.SolveError, match="undecided"):
        glvar.sensitivity("two-by-three", 0.3)
