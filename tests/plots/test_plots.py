"""Figures, and how results look in a notebook."""

import math
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.text import Text
from pytest import approx

import glvar
from glvar import Carpet, plots
from glvar.variational.measures.moments import MomentSolver
from tests.samples import DEGENERATE, NEARLY_SQUARE, SIERPINSKI, grid_carpet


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


def test_the_solvers_points_hold_each_transition_and_none_covers_another():
    drawn = lines(plots.spectrum("six-transitions", zoom=(0.254, 0.296)))
    theta = drawn["solver"][:, 0]
    assert {0.254, 0.296, *drawn["transition, order 2"][:, 0]} < set(theta)
    assert np.diff(theta).min() > 1e-3


def test_crowded_transitions_are_enlarged():
    start, end = plots.figure(glvar.load("figure-1"), "spectrum").axes[-1].get_xlim()
    assert 0.5175 < start < 0.518182 < 0.518532 < end < 0.519


def test_the_attractor_has_the_carpets_holes():
    ink = plots.attractor(Carpet.from_grid(SIERPINSKI)).images[0].get_array()[..., 3]
    assert not ink[135:265, 135:265].any()
    assert ink[0].all()
    assert np.array_equal(ink[135:265, 46:87].any(axis=1)[46:85], np.zeros(39, dtype=bool))


@pytest.mark.slow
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


def texts_of(figure):
    figure.draw_without_rendering()
    return [text.get_text() for text in figure.findobj(Text)]


def ink_of(ax):
    return ax.images[0].get_array()[..., 3] > 0


def test_the_profile_marks_what_is_conjectural():
    ax = plots.profile(carpet := glvar.load("sorted-columns"))
    drawn = lines(ax)
    theta, value = drawn["Assouad spectrum"].T
    assert value == approx(glvar.duality.assouad_spectrum(carpet, theta), abs=1e-9)
    assert dict(drawn["lower spectrum (conjectural)"])[0.2] == approx(1.226423109718)
    ends = drawn["intermediate dimensions (conjectural)"][[0, -1], 1]
    assert ends == approx([glvar.hausdorff(carpet).value, value[0]])
    assert sum("dim_" in text for text in texts_of(ax.figure)) == 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "carpet"),
    [
        ("profile", glvar.load("sponge")),
        ("profile", Carpet.from_grid(SIERPINSKI)),
        ("profile", Carpet.from_columns(DEGENERATE["one map"])),
        ("lower", glvar.load("two-by-three")),
        ("intermediate", Carpet.from_columns(DEGENERATE["huge count"])),
        ("squares", glvar.load("plateau")),
        ("squares", Carpet.from_grid(SIERPINSKI)),
        ("space", glvar.load("sponge")),
        ("weights", glvar.load("sponge")),
        ("pressure", Carpet.from_columns(DEGENERATE["one column"])),
    ],
    ids=str,
)
def test_each_kind_draws_without_a_failed_check(kind, carpet):
    figure = plots.figure(carpet, kind)
    assert not any("FAILED" in text for text in texts_of(figure))
    assert all(ax.has_data() for ax in figure.axes)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("sponge", "squares"), ("figure-1", "measure"), ("plateau", "pressure"), ("plateau", "space")],
)
def test_a_kind_that_does_not_apply_is_refused(run, name, kind):
    assert run("plot", name, "--kind", kind).status == 2
    assert not list(Path().iterdir())


def test_maps_are_numbered_shaded_and_visible():
    ax = plots.rectangles(glvar.load("six-transitions"), theta=0.275)
    assert [text.get_text() for text in ax.texts] == list("12345")
    (shapes,) = ax.collections
    assert min(np.ptp(path.vertices[:, 1]) for path in shapes.get_paths()) > 0.01
    darkness = 1 - shapes.get_facecolor()[:, 0]  # w lies on column 3, and mostly on its taller map
    assert darkness[:3] == approx(0.14)  # grey, unlike a hole
    assert darkness[0] < darkness[3] < darkness[4]


def test_pictures_keep_a_reflection():
    def attractor(sign):
        maps = [(("1/2", "1/3"), (0, 0)), (("1/2", f"{sign}/3"), ("1/2", 1 if sign < 0 else "2/3"))]
        return ink_of(plots.attractor(Carpet.from_maps(maps)))

    # The second map's fixed point is (1, 1) when it keeps its sign, and (1, 3/4) when not.
    assert np.flatnonzero(attractor(1)[:, -1]).mean() == approx(399, abs=1)
    assert np.flatnonzero(attractor(-1)[:, -1]).mean() == approx(300, abs=1)


def test_the_extremal_squares_hold_about_as_many_pixels_as_their_exponents_say():
    carpet = glvar.load("two-by-three")
    densest, sparsest = (ink_of(plots.square(carpet, lower=flag)).sum() for flag in (False, True))
    assert np.log([densest, sparsest]) / np.log(250) == approx([1.5222, 1.1532], abs=0.12)


def test_the_differences_part_the_columns_of_six_transitions():
    drawn = lines(plots.differences(glvar.load("six-transitions")))
    second, third = (drawn[rf"$\psi_{{{j}}} - g$"][:, 1] for j in (2, 3))
    assert np.minimum(second, third).max() == 0
    assert (second[[0, -1]] == 0).all()
    assert 1e-4 < second.max() < third.max() < 1e-3


def test_a_sponges_overview_has_a_view_in_space_and_no_weights():
    figure = plots.figure(glvar.load("sponge"))
    assert [ax.name for ax in figure.axes].count("3d") == 2
    assert "weight" not in texts_of(figure)


def assert_nothing_overlaps(ax):
    """Every text lies on the canvas and clear of the others, and the legend clear of the curves."""
    ax.figure.draw_without_rendering()
    legend = ax.get_legend()
    texts = [ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts]
    boxes = [
        part.get_window_extent()
        for part in (*(t for t in texts if t.get_text()), *filter(None, [legend]))
    ]
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    for line in ax.lines if legend else ():
        assert not legend.get_window_extent().count_contains(
            line.get_transform().transform(line.get_xydata())
        )


@pytest.mark.parametrize(
    ("draw", "name"),
    [
        (plots.profile, "sponge"),
        (plots.spectrum, "sponge"),
        (plots.lower, "figure-1"),
        (plots.intermediate, "two-by-three"),
        (plots.hardest_path, "plateau"),
        (plots.weights, "homogeneous"),
        (plots.pressure, "six-transitions"),
        (plots.square, "plateau"),
        (plots.measure, "fraser"),
        (plots.bernoulli, "anttila"),
        (plots.lq, "fraser"),
        (plots.multifractal, "anttila"),
    ],
)
@pytest.mark.slow
def test_a_panel_fits_default_axes(draw, name):
    assert_nothing_overlaps(draw(name, pyplot.subplots()[1]))


def test_results_are_drawn_without_a_solve_and_share_axes(monkeypatch):
    first, second = glvar.spectrum("figure-1"), glvar.spectrum("plateau")
    monkeypatch.setattr("glvar.plots.curves.sampled_curve", None)
    ax = plots.spectrum(first, color="red", label="mine", lw=3, title=False, dots=False)
    plots.spectrum(second, ax, label="other", title=False, dots=False)
    mine, other = ax.lines
    assert (
        mine.get_color(),
        mine.get_linewidth(),
        mine.get_linestyle(),
        other.get_linestyle(),
    ) == ("red", 3, "-", "--")
    assert mine.get_ydata() == approx(first.value)
    assert [text.get_text() for text in ax.get_legend().texts] == ["mine", "other", "conjectural"]
    assert ax.get_title() == ""


def test_several_carpets_from_the_command_line(run):
    assert (
        run(
            "plot", "figure-1", "two-by-three", "--kind", "lower", "--no-titles", "-o", "p.svg"
        ).status
        == 0
    )
    assert run("plot", "figure-1", "two-by-three", "--kind", "attractor").status == 2


def test_an_order_keeps_its_colour_and_a_sponges_kinks_are_marked():
    whole, _, enlarged, _ = plots.figure("sponge", "spectrum", zoom=(0.5, 0.8)).axes
    colours = [
        {line.get_label(): line.get_color() for line in ax.lines if "R " in line.get_label()}
        for ax in (whole, enlarged)
    ]
    assert 1 < len(colours[1]) < len(colours[0])
    assert colours[1].items() <= colours[0].items()
    kinks = [math.log(2, 5), math.log(2, 3), math.log(3, 5)]
    assert lines(whole)["transition, order 1"][:, 0] == approx(kinks)


def test_the_two_squares_differ_at_a_small_theta():
    densest, sparsest = (
        ink_of(plots.square("two-by-three", theta=0.02, lower=flag)) for flag in (False, True)
    )
    assert densest.sum() > 2 * sparsest.sum()


def test_a_curve_beyond_reach_has_a_band_and_a_grid_has_its_formula():
    ax = plots.intermediate(grid_carpet(10, 11, [1, 7, 4]))
    assert lines(ax)["intermediate dimensions"][0, 0] == 0
    labels = [text.get_text().split("=")[-1] for text in ax.texts]
    assert len(set(labels)) == 2
    squarer = Carpet.from_columns([("1/2", ["0.49999", "0.4999"]), ("1/2", ["0.49995"])])
    ax = plots.intermediate(glvar.intermediate(squarer))
    assert any("not computed" in text.get_text() for text in ax.get_legend().texts)


def test_the_measures_picture_holds_each_maps_weight():
    masses = plots.measure("fraser").images[0].get_array().filled(0)
    assert [masses[:130, :70].sum(), masses[200:].sum(), masses.sum()] == approx([0.2, 0.6, 1])


def test_an_overview_draws_a_cold_solve_and_leaves_no_trace():
    before, figure = glvar.solve("six-transitions", 0.25), plots.figure("six-transitions")
    (shared,) = (lines(ax) for ax in figure.axes if ax.get_title().startswith("Dinkelbach"))
    cold = lines(plots.convergence("six-transitions"))
    assert all(np.array_equal(shared[region], cold[region]) for region in ("thin", "thick"))
    assert glvar.solve("six-transitions", 0.25).history == before.history


def test_the_titles_and_labels_of_an_overview_are_clear_of_the_ticks_offsets():
    figure = plots.figure(NEARLY_SQUARE)
    figure.draw_without_rendering()
    texts = list(figure.texts)
    for ax in figure.axes:
        texts += [ax.title, ax.xaxis.label, ax.xaxis.get_offset_text(), ax.yaxis.get_offset_text()]
    assert any(ax.yaxis.get_offset_text().get_text() for ax in figure.axes)
    boxes = [text.get_window_extent() for text in texts if text.get_text() and text.get_visible()]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


@pytest.mark.parametrize("names", [["fraser"], ["fraser", "anttila"]])
def test_a_measure_is_solved_once_for_both_panels_and_keeps_its_caveat(names, monkeypatch):
    kinks, searches = MomentSolver.kinks, []
    monkeypatch.setattr(MomentSolver, "kinks", lambda *given: searches.append(1) or kinks(*given))
    left, right = plots.figure(names, "multifractal").axes
    assert len(searches) == len(names)
    assert left.dataLim.intervalx.tolist() == [-5, 5]
    assert "approximate cubes" in right.get_title()


@pytest.mark.parametrize("kind", ["spectrum", "lower", "profile", "pressure"])
def test_at_half_a_pages_width_the_text_keeps_its_size_and_fits(kind):
    size = 3.2, 5 if kind == "pressure" else 2.8
    figure = plots.figure("figure-1", kind, size=size, titles=False)
    figure.draw_without_rendering()
    assert tuple(figure.get_size_inches()) == size
    box = figure.get_tightbbox()
    assert min(box.x0, box.y0, size[0] - box.x1, size[1] - box.y1) >= 0
    assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 7
    with pytest.raises(glvar.InputError, match="legible"):
        plots.figure("figure-1", size=size)
