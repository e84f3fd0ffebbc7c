"""What the screen holds. Whatever it cannot show, it says why."""

import json
from dataclasses import replace

import numpy as np
import pytest

import glvar
from glvar import Carpet
from glvar.carpets.layout import boxes
from glvar.errors import SolveError
from glvar.explorer import charts, contents, downloads, screen
from glvar.explorer.forms import design_of
from glvar.explorer.labels import labels_of
from glvar.explorer.state import State
from glvar.explorer.workers import Workers
from tests.samples import BOX_LIKE

GRID = design_of(glvar.load("two-by-three"))


class AtOnce:
    workers = Workers(None, None, None)

    def get(self, worker, compute, *data):
        try:
            return compute(*data)
        except SolveError as error:
            return str(error)


def shown(*arguments, **fields):
    return contents.screen_of(State(*arguments, **fields), AtOnce())


def words(found):
    rows = *found.dimensions, *found.maximum, *found.captions
    return " ".join(cell for row in rows for cell in row.cells).lower()


def stalled(*_, **__):
    raise SolveError("the solver stalled")


@pytest.mark.parametrize("call", ["bernoulli", "multifractal"])
@pytest.mark.parametrize("reason", ["the solver stalled", "failed its own check"])
def test_a_measure_that_fails(call, reason, monkeypatch):
    unchecked = replace(getattr(glvar, call)("two-by-three", 0.5, weights="uniform"), ok=False)
    monkeypatch.setattr(glvar, call, stalled if "stalled" in reason else lambda *_, **__: unchecked)
    assert words(shown(GRID.with_weights("uniform"), tab=1)).count(reason) == 1


def test_a_pinned_curve_that_fails(monkeypatch):
    monkeypatch.setattr(contents, "solve_curve", stalled)
    assert "pinned: lower spectrum the solver stalled" in words(shown(GRID, GRID))
    assert "pinned" not in words(shown(GRID))


def test_an_attractor_that_fails(monkeypatch):
    monkeypatch.setattr(contents, "_ink", stalled)
    assert "attractor the solver stalled" in words(shown(GRID, tab=1))


def test_a_curve_that_bends_without_a_kink():
    caption = contents._caption(glvar.transitions("late-rise"))
    assert "No kink was found. Constant from θ = 0.675" in caption
    assert "no transition of order 2" in caption


def test_a_pinned_measure_and_one_whose_spectrum_is_a_point():
    dust = design_of(Carpet.from_digits((3, 3), [(0, 0), (2, 2)])).with_weights("uniform")
    found = shown(dust, GRID.with_weights("1/2 1/3 1/6"), tab=1)
    curves = [line for line in found.lines[screen.LEVEL_SETS] if line.quantity == "f(α)"]
    assert [(x.subject.is_pinned, x.is_a_point) for x in curves] == [(False, True), (True, False)]


def test_the_figure_has_the_screens_picture_colours_and_transitions(monkeypatch):
    tall = design_of(Carpet.from_grid([[1, 0, 1], [0, 1, 0]]))
    monkeypatch.setattr(downloads, "rendered", lambda canvas, form: canvas)
    picture, chart = downloads.figure_file(found := shown(tall)).axes
    assert {(box.get_width(), box.get_height()) for box in picture.patches} == {(1 / 3, 1 / 2)}
    lines = found.lines[screen.CURVES]
    assert [x.get_color() for x in chart.lines[::2]] == [line.colour for line in lines]
    for marks, line in zip(chart.lines[1::2], lines, strict=True):
        assert np.array_equal(marks.get_xydata(), line.transitions)


@pytest.mark.parametrize(
    "maps", [[("0.6", (x, y)) for x in (0, 0.4) for y in (0, 0.4)], BOX_LIKE["graph"]]
)
@pytest.mark.parametrize("tab", [0, 1])
def test_sets_that_are_not_separated(maps, tab):
    found = shown(design_of(Carpet.from_maps(maps)), tab=tab)
    assert "of class" not in words(found)
    assert downloads.figure_file(found).startswith(b"%PDF")
    assert b"box dimension" in downloads.table_file(found)


def test_the_exact_pair_is_shown_with_what_is_known_of_the_others():
    found = shown(design_of(glvar.load("six-transitions")), theta="0.5", tab=1)
    exact = glvar.duality.maximiser("six-transitions", 0.5)
    assert np.array_equal(np.array(found.maximiser)[:, 1:].T, [exact.v, exact.w])
    assert "v is free" in downloads.table_file(found).decode()


def test_downloads_name_their_measure():
    design = GRID.with_weights("w@0,3")
    found = shown(design, tab=1)
    assert ",measure,,,,,w@0.3" in downloads.table_file(found).decode()
    assert downloads.commands(State(design, tab=1), found.subjects[0], 0.5)[-1].endswith(" w@0.3")
    saved = glvar.from_dict(json.loads(downloads.carpet_file(GRID.with_weights("hausdorff"))))
    (best,) = glvar.hausdorff(saved).maximisers
    assert (saved.notes, saved.name.endswith("hausdorff")) == ((), True)
    assert list(map(float, saved.weights)) == pytest.approx(best, abs=1e-12)


def test_the_figure_follows_the_zoom(monkeypatch):
    monkeypatch.setattr(downloads, "rendered", lambda canvas, form: canvas)
    found = replace(shown(GRID), windows={screen.CURVES: ((0.6, 0.66), (1.6, 1.64))})
    chart = downloads.figure_file(found).axes[1]
    assert chart.get_xlim() == (0.6, 0.66)
    assert 1.59 < chart.get_ylim()[0] < chart.get_ylim()[1] < 1.68


def test_labels_hide_neither_the_picture_nor_each_other():
    def labels(carpet):
        return labels_of(carpet, boxes(carpet).seen_on([0, 1]))

    assert labels(Carpet.from_digits((31, 32), [(n, n) for n in range(31)])) == []
    first, second = labels(Carpet.from_digits((2, 3, 4), [(0, 0, 0), (0, 0, 2)]))
    assert abs(first.y - second.y) > 0.05


def test_a_constant_curve_gets_a_plain_axis():
    assert charts._span([1.5, 1.5 + 1e-15]) == pytest.approx([1.4, 1.6])
