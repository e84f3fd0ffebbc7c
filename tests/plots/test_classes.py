"""The pictures of sofic and random carpets."""

import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

import glvar
from glvar import SoficCarpet, plots
from tests.graphs import stored


@pytest.fixture(autouse=True)
def closed():
    yield
    pyplot.close("all")


def ink(carpet, **options):
    return (
        np.asarray(plots.attractor(carpet, pyplot.figure().gca(), **options).images[0].get_array())[
            ..., 3
        ]
        > 0
    )


def test_a_forbidden_pair_leaves_its_square_empty():
    full = glvar.Carpet.from_digits((2, 2), [(0, 0), (1, 0), (0, 1), (1, 1)])
    found = ink(SoficCarpet.from_forbidden(full, [[2, 4]]))  # the rows run upwards
    assert not found[101:199, 301:399].any()
    assert found[1:99, 301:399].mean() > 0.5


def test_a_seed_fixes_the_sample():
    first, again, other = (ink(stored("random.toml"), seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_the_summary_of_a_random_carpet_marks_both_upper_dimensions():
    canvas = plots.figure(stored("random.toml"), "summary", seed=3)
    assert "almost surely" in canvas.get_suptitle()
    assert [ax.get_title() for ax in canvas.axes][2:] == [
        "The sample with the seed 3",
        "Assouad spectrum",
    ]
    levels = " ".join(text.get_text() for text in canvas.axes[-1].texts)
    assert "{qA}}$ = 1.3412" in levels
    assert "{A}}$ = 1.4273" in levels


def test_the_name_of_a_vertex_stays_text(run):
    name = r"$\frac{ & %"
    edges = [(name, name, ("1/2", "1/3"), (0, y)) for y in (0, "1/2")]
    plots.save(plots.figure(carpet := SoficCarpet.from_edges(edges), "rectangles"), "a.png")
    Path("g.json").write_text(json.dumps(carpet.to_dict()))
    assert (
        r"\$\textbackslash{}frac\{ \& \%"
        in run("solve", "g.json", "--theta=0.5", "--format=latex").out
    )
