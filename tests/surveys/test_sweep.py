import json
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import glvar
from glvar import Carpet, InputError, SolveError
from glvar.carpets.lines import straight_line
from glvar.surveys import sections
from tests.samples import with_height

LOW, HIGH = 0.00016, 0.000195
CHANGES = [0.000176396853484, 0.000178563305709, 0.000178992785875]


def saved(*carpets):
    for name, carpet in zip("ab", carpets, strict=True):
        with open(f"{name}.json", "w") as file:
            json.dump(carpet.to_dict(), file)
    return "a.json", "b.json"


@pytest.mark.slow
def test_the_reference_family(run, tmp_path):
    files = saved(with_height(LOW), with_height(HIGH))
    found = run("sweep", *files, "--theta", "0.27", "--format", "json", "--plot", "p.pdf").json
    assert [(c["before"], c["after"]) for c in found["changes"]] == [(2, 6), (6, 4), (4, 2)]
    for change, height in zip(found["changes"], CHANGES, strict=True):
        s = (height - LOW) / (HIGH - LOW)
        assert change["s_start"] - 1e-10 <= s <= change["s_end"] + 1e-10
        assert change["s_end"] - change["s_start"] <= 1e-7
    middle = found["steps"][10]
    expected = glvar.duality.assouad_spectrum(with_height("0.0001775"), 0.27)
    assert (middle["s"], middle["value"], len(middle["transitions"])) == (0.5, approx(expected), 6)
    assert (tmp_path / "p.pdf").stat().st_size


@pytest.mark.slow
def test_a_function_and_three_changes_within_one_step():
    """Both ends have two transitions."""
    found = glvar.sweep(lambda s: with_height(LOW + s * (HIGH - LOW)), theta=0.3, steps=2)
    assert [change.after for change in found.changes] == [6, 4, 2]
    assert found.ok
    assert found.to_table()["transitions"] == [2, 2]

    for section in found.sections[::40]:
        carpet = with_height(LOW + section.s * (HIGH - LOW))
        for phase in section.phases:
            support = glvar.duality.maximiser(
                carpet, (phase.theta_start + phase.theta_end) / 2
            ).support
            assert [int(word) for word in phase.name.split() if word.isdigit()] == list(support)


def test_the_line_is_exact_and_undoes_an_exchange_of_the_axes():
    def grid(width):
        return Carpet.from_grid([[1, 1], [0, 1]], [width] * 2, ["1/3", "1/3"])

    line = straight_line(grid("1/4"), grid("1/2"))
    assert line(Fraction(1, 3)) == grid("1/3")
    assert line(Fraction(1, 7)) == grid("2/7")


@pytest.mark.slow
def test_steps_that_are_no_carpet_are_reported_and_the_others_kept(run):
    def stacked(first, second):
        return Carpet.from_maps([(["1/2", "1/4"], [0, first]), (["1/2", "1/4"], [0, second])])

    files = saved(stacked(0, "3/4"), stacked("3/4", 0))  # the two pass through one another
    status, out, _ = run("sweep", *files, "--steps", 5, "--theta", 0.5, "--format", "json")
    steps = json.loads(out)["steps"]
    assert status == 1
    assert [step["value"] for step in steps] == [[approx(0.5)]] * 2 + [[None]] + [[approx(0.5)]] * 2
    assert "overlap" in steps[2]["error"]
    assert "from s = 0.333333" in run("sweep", *files, "--steps", 5, "--plot", "p.png").out.lower()


def test_a_failed_solve_is_recorded(monkeypatch):
    def stall(*_, **__):
        raise SolveError("stalled")

    monkeypatch.setattr(sections, "spectrum", stall)
    found = sections.examine(sections.Task(0.0, with_height(LOW), np.array([0.5])))
    assert (found.error, found.count, np.isnan(found.value[0])) == ("stalled", None, True)


def test_phases_of_the_stage_programs():
    found = sections.examine(sections.Task(0.0, glvar.load("plateau"), np.array([0.5])))
    assert (found.count, found.status) == (1, "conjectural")
    assert [phase.name for phase in found.phases][-2:] == ["yR yr xR xr", "xR xr yR yr"]
    assert found.phases[-1].theta_start == approx(found.transitions[0].theta, abs=1e-6)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ([(0.5, [0.1, 0.2])], "has 3 listed maps, and the second has 2"),
        (
            [(0.5, [0.1]), (0.4, [0.2, 0.1])],
            "map 1 and map 2 have the same projection on x only in the first",
        ),
        ([(0.5, [0.1, 0.2], [1, 2]), (0.4, [0.1])], "map 2 has the count 1 in the first, and 2"),
        ([(0.5, [0.1, -0.2]), (0.4, [0.1])], "map 2 reflects y"),
    ],
)
def test_another_layout_is_refused_with_the_first_difference(columns, words):
    first = Carpet.from_columns([(0.5, [0.1, 0.2]), (0.4, [0.1])])
    with pytest.raises(InputError, match=words):
        glvar.sweep(first, Carpet.from_columns(columns))


@pytest.mark.parametrize(
    "arguments", [{"steps": 1}, {"steps": 10**6}, {"jobs": 0}, {"second": None}]
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError):
        glvar.sweep(**{"first": "figure-1", "second": "figure-1"} | arguments)
