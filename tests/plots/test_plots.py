"""Figures, and how results look in a notebook."""

from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.text import Text
from pytest import approx

import glvar
from glvar import Carpet, plots
from tests.carpets import DEGENERATE, SIERPINSKI


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def lines(ax):
    return {line.get_label(): line.get_xydata() for line in ax.lines}


def test_the_spectrum_panel_draws_what_is_computed():
    carpet, ax = glvar.load("homogeneous"), pyplot.subplots()[1]
    assert plots.spectrum(carpet, ax) is ax
    theta, value = lines(ax)["solver"].T
    assert value == approx(glvar.duality.assouad_spectrum(carpet, theta), abs=1e-9)
    assert lines(ax)["transition, order 1"][:, 0] == approx(
        [0.368541, 0.450805, 0.602873], abs=1e-6
    )


def test_crowded_transitions_are_enlarged():
    start, end = plots.figure(glvar.load("figure-1"), "spectrum").axes[-1].get_xlim()
    assert 0.5175 < start < 0.518182 < 0.518532 < end < 0.519


def test_the_attractor_has_the_carpets_holes():
    ink = plots.attractor(Carpet.from_grid(SIERPINSKI)).images[0].get_array()[..., 3]
    assert not ink[135:265, 135:265].any()
    assert ink[0].all()
    assert np.array_equal(ink[135:265, 46:87].any(axis=1)[46:85], np.zeros(39, dtype=bool))


@pytest.mark.parametrize(
    "carpet",
    [
        *map(glvar.load, ["weakly-dominated", "plateau", "sponge"]),
        *(Carpet.from_columns(DEGENERATE[name]) for name in ("one map", "huge count")),
        Carpet.from_grid(SIERPINSKI),
    ],
    ids=repr,
)
def test_the_overview_of_every_class(carpet):
    figure = plots.figure(carpet)
    figure.draw_without_rendering()
    texts = " ".join(text.get_text() for text in figure.findobj(Text))
    assert ("conjectural" in texts) == (carpet.status == "conjectural")
    assert "FAILED" not in texts


@pytest.mark.parametrize(
    ("name", "start"), [("p.png", b"\x89PNG"), ("p.PDF", b"%PDF"), ("p.svg", b"<?xml")]
)
def test_each_file_format(run, name, start):
    assert run("plot", "figure-1", "--kind", "convergence", "-o", name).status == 0
    assert Path(name).read_bytes().startswith(start)


def test_a_name_is_not_read_as_mathematics():
    figure = plots.figure(replace(glvar.load("figure-1"), name=r"$\nonsense{$"), "rectangles")
    figure.draw_without_rendering()
    assert figure.get_suptitle().startswith(r"$\nonsense{$")


def test_notebook_displays_are_well_formed_and_escaped():
    carpet = replace(glvar.load("figure-1"), name="<script>")
    shown = [
        carpet,
        glvar.solve(carpet, 0.4),
        glvar.spectrum(carpet, [0.1, 0.4]),
        glvar.transitions(carpet),
        glvar.measures(carpet, 0.4),
        glvar.certify(carpet, 0.4),
    ]
    pages = [ElementTree.fromstring(f"<div>{item._repr_html_()}</div>") for item in shown]
    assert len(pages[0].findall(".//g/rect")) == 4
    assert "1.316463453" in "".join(pages[2].itertext())
    assert all(page.find(".//script") is None for page in pages)
