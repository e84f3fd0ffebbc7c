"""Telling carpets apart, and never telling a carpet from itself."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import mpmath as mp
import pytest
from pytest import approx

import glvar
from glvar import Carpet
from glvar.formats.theta import theta_grid
from glvar.variational.stages.solver import StageSolver
from tests.samples import grid_carpet, narrow_part, second_iterate, with_axes

UNEVEN = Carpet.from_maps(
    [(["1/3", "1/4"], [0, 0]), (["1/3", "1/10"], [0, "1/2"]), (["1/2", "1/7"], ["1/2", 0])]
)


def test_the_look_alikes_differ_in_their_intermediate_dimensions_alone(run):
    for name, counts in ("a", [27] * 2 + [3] * 11 + [1] * 19), ("b", [27] + [9] * 6 + [1] * 25):
        Path(f"{name}.json").write_text(json.dumps(grid_carpet(32, 243, counts).to_dict()))
    outcome = run("compare", "a.json", "b.json", "--format", "json")
    (difference,) = outcome.json["differences"]
    assert (outcome.status, outcome.json["distinguished"]) == (0, True)
    assert (difference["invariant"], difference["status"]) == ("intermediate", "theorem")
    assert 0 < difference["error"] < 1e-8 < 1e-4 < difference["first"] - difference["second"]


def mirrored(carpet):
    maps = zip(carpet.scales, carpet.shifts, strict=True)
    return Carpet.from_maps([(a, [1 - a[0] - c[0], *c[1:]]) for a, c in maps])


@pytest.mark.slow
@pytest.mark.parametrize(
    "carpet", [UNEVEN, *map(glvar.load, ["two-by-three", "late-rise", "sponge"])], ids=repr
)
def test_the_second_iterate_of_the_mirror_image_is_not_told_apart(carpet):
    turned = with_axes(mirrored(carpet), range(carpet.dimension)[::-1])
    found = glvar.compare(carpet, second_iterate(turned))
    assert (found.distinguished, found.differences) == (False, ())
    assert len(found.agreeing) + len(found.not_compared) == 7


def test_curves_that_differ_only_between_close_transitions():
    # A third column cuts a short chord under ψ. Its twin has the same width and the same ψ at
    # t_min, so s and t_min are kept, but its steeper line stays above g.
    first = narrow_part(mp.mpf("0.004"))
    (width, height), t = first.sides[2], glvar.dimensions(first).t_min
    assert [part.column for part in glvar.transitions(first).parts] == [1, 2, 1]
    with mp.workdps(40):
        lower = Fraction(mp.nstr(mp.mpf(float(height)) * (mp.mpf(2) / 3) ** (1 / t), 30))
    second = Carpet.from_columns(
        [("1/8", ["1/10", "1/1000"], [3, 2]), (width, [lower], [3]), ("1/2", ["1/100"])]
    )
    on_grid = [glvar.duality.assouad_spectrum(c, theta_grid(19)) for c in (first, second)]
    assert on_grid[0] == approx(on_grid[1], abs=1e-13)
    found = {d.invariant: d for d in glvar.compare(first, second).differences}
    marks = glvar.transitions(first).transitions
    assert marks[1].theta < found["assouad_spectrum"].theta < marks[3].theta
    assert not {"box", "assouad"} & set(found)


def test_shuffled_columns_need_no_search_but_regrouped_maps_do(monkeypatch):
    def columns(*heights):
        return Carpet.from_columns([("1/2", column.split()) for column in heights])

    first = columns("1/4 1/5", "1/6 1/7 1/8")
    monkeypatch.setattr("glvar.api.compare.landmarks", lambda *_: pytest.fail("a search"))
    assert len(glvar.compare(first, columns("1/8 1/6 1/7", "1/5 1/4")).agreeing) == 7
    with pytest.raises(pytest.fail.Exception, match="a search"):
        glvar.compare(first, first.iterate(2))


@pytest.mark.parametrize("name", ["plateau", "sponge"])
@pytest.mark.slow
def test_exchanged_axes_need_no_search_but_moved_maps_do(name, monkeypatch):
    carpet = glvar.load(name)
    turned = with_axes(carpet, [*range(1, carpet.dimension), 0])
    monkeypatch.setattr("glvar.api.compare.landmarks", lambda *_: pytest.fail("a search"))
    assert not glvar.compare(carpet, turned).distinguished
    with pytest.raises(pytest.fail.Exception, match="a search"):
        glvar.compare(carpet, mirrored(carpet))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bottom", "heights"), [([1, 0], ["1/64", "1/2", "1/32"]), ([1, 1], ["1/8", "1/2", "1/4"])]
)
def test_a_baranski_carpet_is_not_told_apart_from_its_mirrored_transpose(bottom, heights):
    carpet = Carpet.from_grid([[1, 0], [0, 1], bottom], ["1/2", "1/4"], heights)
    assert len(glvar.compare(carpet, mirrored(carpet.transposed())).agreeing) == 7


def test_proved_invariants_come_first_and_a_conjectural_verdict_says_so(run, monkeypatch):
    statuses = [d.status for d in glvar.compare(UNEVEN, glvar.load("figure-1")).differences]
    assert statuses == ["theorem"] * 5 + ["conjectural"] * 2
    Path("flipped.csv").write_text("a,b,c,d,e,f\n1/2,0,0,-1/3,0,1/3\n1/2,0,0,1/4,1/2,0\n")
    # Fraser's box dimension allows reflections, and nothing else that is proved does.
    found = glvar.compare(glvar.load("flipped.csv"), "figure-1")
    assert [d.invariant for d in found.differences if d.status == "theorem"] == ["box"]
    for name, last in ("level", "1,1/2"), ("uneven", "1/2,1/2"):
        rows = [f"-1/2,0,0,1/4,{shift}\n" for shift in ("1/2,0", "1/2,1/4", "1,0", last)]
        Path(f"{name}.csv").write_text("a,b,c,d,e,f\n" + "".join(rows))
    assert "only conjectural invariants differ" in run("compare", "level.csv", "uneven.csv").out


def test_equivalence_is_never_claimed(run):
    outcome = run("compare", "sponge", "sponge")
    assert outcome.status == 0
    assert "does not show that they are bi-Lipschitz equivalent" in outcome.out


def test_a_failed_check_gives_no_verdict(monkeypatch):
    def failing(*arguments, **options):
        return replace(glvar.spectrum(*arguments, **options), ok=False)

    monkeypatch.setattr("glvar.api.profile.spectrum", failing)
    with pytest.raises(glvar.SolveError, match="nothing is concluded"):
        glvar.compare(UNEVEN, UNEVEN)


def test_a_stage_solver_that_has_been_used_gives_what_a_new_one_does():
    thetas, used = [0.03, 0.31, 0.62, 0.97], StageSolver(glvar.load("sponge"))
    found = [used.outcome(theta) for theta in (*theta_grid(5), *thetas)][5:]
    alone = glvar.spectrum("sponge", thetas)
    assert [point.value for point in found] == approx(alone.value, abs=1e-9)
    assert tuple(point.order for point in found) == alone.order
