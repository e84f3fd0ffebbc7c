"""The default figure, the strip of gaps, and the plot of weights."""

import pytest
from matplotlib import pyplot

import glvar


@pytest.fixture(autouse=True)
def closed():
    yield
    pyplot.close("all")


def test_the_summary_has_four_panels():
    titles = [ax.get_title() for ax in glvar.plots.figure("figure-1", "summary").axes]
    assert titles == ["Maps", "Attractor", "Assouad spectrum", "Maximising $w$ and $v$"]


def test_the_colour_bar_of_the_overview_keeps_clear_of_the_next_panel():
    figure = glvar.plots.figure("six-transitions", "overview")
    figure.draw_without_rendering()
    maps, attractor = (ax.get_tightbbox() for ax in figure.axes[:2])
    assert 0 < maps.x0 < maps.x1 < attractor.x0


def test_the_strip_of_gaps_can_be_left_out():
    figures = [glvar.plots.figure("two-by-three", "spectrum", gaps=gaps) for gaps in (True, False)]
    assert [len(figure.axes) for figure in figures] == [2, 1]


def test_v_is_marked_as_free_from_the_last_transition_on():
    ax = glvar.plots.weights("six-transitions")
    (hatched,) = [each for each in ax.collections if each.get_hatch()]
    corners = hatched.get_paths()[0].vertices
    last = glvar.transitions("six-transitions").theta_max
    assert corners[:, 0].min() == pytest.approx(last, abs=1e-5)
    assert corners[:, 1].max() < 0  # on the strip of v alone
