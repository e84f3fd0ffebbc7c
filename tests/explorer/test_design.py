"""What is typed on the page, its address, and the workers that compute it."""

import base64
import json
import threading
import zlib
from dataclasses import replace

import pytest

import glvar
from glvar import Carpet
from glvar.errors import InputError
from glvar.explorer.design import Design
from glvar.explorer.files import Upload
from glvar.explorer.forms import design_of, in_form
from glvar.explorer.state import State, address_of, state_at
from glvar.explorer.workers import Worker
from glvar.progress import tracked

GRID = design_of(glvar.load("two-by-three"))


def maps(carpet):
    placed = carpet.placed()
    return sorted(zip(placed.scales, placed.shifts, placed.weights or placed.counts, strict=True))


@pytest.mark.parametrize("form", [None, "grid", "maps"])
@pytest.mark.parametrize("name", ["plateau", "fraser", "anttila", "sponge", "weakly-dominated"])
def test_a_design_gives_back_its_carpet_with_each_weight_on_its_map(name, form):
    carpet = glvar.load(name)
    design = in_form(carpet, form) if form else design_of(carpet)
    assert (design is None) == ((name, form) == ("weakly-dominated", "grid"))
    assert design is None or maps(design.build()) == maps(carpet)


def test_a_grid_keeps_its_shape():
    tall = Design(sizes=(4, 3, 1)).toggled((0, 0, 0)).toggled((3, 1, 0))
    assert in_form(in_form(tall.build(), "maps").build(), "grid") == tall
    even = design_of(Carpet.from_digits((10, 20), [(0, 0), (3, 7), (9, 19)]))
    assert (even.sizes, even.lengths) == ((10, 20, 1), ("", "", ""))
    assert design_of(Carpet.from_digits((10, 50), [(0, 0), (3, 7)])).form == "maps"


def test_turned_maps_are_written_and_read():
    carpet = Carpet.from_maps(
        [[[0, "-1/2", "1/2"], ["1/2", 0, 0]], [["1/2", 0, "1/2"], [0, "1/2", 0]]]
    )
    assert (design := design_of(carpet)).text.startswith("-1/2, 1/2 : 1/2, 0 turned")
    assert design.build() == carpet


@pytest.mark.parametrize("form", ["columns", "maps"])
def test_weights_move_with_their_lines(form):
    design = in_form(GRID.build(), form).with_weights("0,5; 0,3; 0,2")
    backwards = replace(design, text="\n".join(design.text.splitlines()[::-1]))
    assert sorted(backwards.weights) == ["0.2", "0.3", "0.5"]
    assert backwards.weights[0] == "0.2"
    assert form == "columns" or maps(backwards.build()) == maps(design.build())
    with pytest.raises(InputError, match="2 weights for 3 maps"):
        design.with_weights("1/2 1/2")


def test_given_lengths_stay_exact_as_the_grid_grows_and_shrinks():
    design = GRID.with_lengths(0, "1/3, 2/3")
    assert design.resized(0, 1).lengths[0] == "2/9, 4/9, 1/3"
    assert design.resized(0, 1).resized(0, -1) == design
    with pytest.raises(InputError, match="from 1 to 32 rows"):
        design.resized(1, 30)


def test_a_state_comes_back_from_its_address():
    state = State(GRID.with_weights("1 2 3"), Design("maps", "ñ", text="no carpet"), "1/3", 1)
    assert state_at(address_of(state)) == state


def packed(data):
    return "#1." + base64.urlsafe_b64encode(zlib.compress(data.encode())).decode()


def with_design(*fields):
    return packed(json.dumps([fields, None, "0.5", 0]))


@pytest.mark.parametrize(
    "address",
    [
        address_of(State(GRID))[:-9],
        "#2.e30",
        "#1.é",
        "#1." + "A" * 10**6,
        packed(" " * 10**7),
        packed("[" * 10**5),
        packed("{}"),
        with_design("grid", "a", [10**6, 3, 1], [], ["", "", ""], "", ""),
        with_design("grid", "a", [2, 3, 1], [[[2, 0, 0], ""]], ["", "", ""], "", ""),
        with_design("grid", ["a"], [2, 3, 1], [], ["", "", ""], "", ""),
        with_design("grid", "\ud800", [2, 3, 1], [], ["", "", ""], "", ""),
        with_design("maps", "a", [2, 3, 1], [], ["", "", ""], "1" * 10**5, ""),
    ],
    ids=range(12),
)
def test_a_bad_address_is_refused(address):
    with pytest.raises(InputError, match="address"):
        state_at(address)


def test_an_uploads_name_is_no_path(tmp_path):
    upload = Upload(str(tmp_path / "two.txt"), b"1 0\n0 1\n1 0\n")
    assert upload.build() == glvar.load("two-by-three")
    assert not list(tmp_path.iterdir())


def test_stale_work_stops_and_neither_it_nor_a_closed_page_ends_the_worker():
    worker, steps, delivered, done = Worker(), [], [], threading.Event()
    worker.submit(
        lambda: [steps.append(n) for n in tracked(range(100), "")],
        delivered.append,
        lambda: len(steps) < 3,
    )
    worker.submit(lambda: 0, lambda found: 1 / found, lambda: True)
    worker.submit(lambda: 1 / 0, lambda why: (delivered.append(why), done.set()), lambda: True)
    assert done.wait(30)
    worker.close()
    assert (steps, delivered) == ([0, 1, 2], ["it failed with ZeroDivisionError: division by zero"])


@pytest.mark.parametrize("height", ["1/8 @1/2 ×3", "1/8 ×3 @1/2", "1/8@1/2x3"])
def test_a_count_and_a_weight_in_either_order(height):
    carpet = Design("columns", text=f"1/2 : {height}, 1/4 @1/2").outcome
    assert (carpet.counts, carpet.weights) == ((3, 1), (0.5, 0.5))


@pytest.mark.parametrize(
    ("form", "text"),
    [
        *(("columns", f"1/2 : {x}") for x in ("1/3 ×", "1/3 @", "1/8 ×2 ×3", "1/8 @1 @2", "×2")),
        *(("maps", f"1/2, 1/3 : 0, 0 {x}") for x in ("@1/2 ×3", "×3", "@", "@1/2 1/2")),
    ],
)
def test_no_part_of_a_line_is_dropped(form, text):
    assert Design(form, text=text).outcome.startswith("line 1 ")


def test_a_weight_cannot_change_its_map():
    with pytest.raises(InputError, match="not one number"):
        Design("columns", text="1/2 : 1/8").with_weights("1×3")
