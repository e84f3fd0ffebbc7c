"""The explorer, as a user meets it in Chromium."""

import contextlib
import http.client
import json
import sys
from dataclasses import asdict

import pytest
from playwright.sync_api import expect
from pytest import approx
from websocket import WebSocket

import glvar
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import CURVE_NAMES
from glvar.explorer.state import state_at
from tests.explorer.browsers import until
from tests.explorer.conftest import Server
from tests.explorer.visitor import (
    click_cell,
    downloaded,
    drawn,
    enter,
    field,
    open_file,
    press,
    shows,
    text_of,
)

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("explorer")]
THIRDS = "first { .5 0 0 .5 0 0 }\nsecond {\n.333 0 0 .333 0 0\n.333 0 0 .333 .667 .667\n}"


def choose(page, name):
    page.locator(".examples select").select_option(name)
    shows(page, "title", name)


def test_a_carpet_clicked_together_has_the_librarys_numbers(page, tmp_path, run):
    plateau = glvar.load("plateau")
    press(page, "Add a column")
    press(page, "Add a row")
    enter(page, "columns", "1/2, 1/4, 1/4")
    enter(page, "rows", "1/8 1/2 0.125 1/4")
    shows(page, "title", "Barański carpet, 3 maps")
    for column, row, maps in (3, 1, 4), (3, 2, 5), (1, 4, 6):
        click_cell(page, column, row, delay=400)  # a long click is a click
        shows(page, "title", f"{maps} maps")
    found = glvar.profile(plateau, 0.5)
    for value in asdict(found.dimensions).values():
        shows(page, "dimensions", value)
    shows(page, "maximum", float(found.assouad[0]))
    shows(page, "captions", f"{glvar.transitions(plateau).transitions[0].theta:.6f}")
    expect(text_of(page, "legend").first).to_contain_text("intermediate")
    for curve, name in CURVE_NAMES.items():
        line = drawn(page)[f"{name} (conjectural)"]
        assert line[0.5] == approx(getattr(found, curve)[0], abs=1e-8)
    assert glvar.load(downloaded(page, "Download carpet", tmp_path)) == plateau
    shown = text_of(page, "commands").inner_text().splitlines()
    assert f"{found.assouad[0]:.10f}" in run(*shown[-1].split()[1:]).out
    assert (
        f"{glvar.transitions(plateau).transitions[0].theta:.8f}" in run(*shown[1].split()[1:]).out
    )


def test_edits_lose_nothing(page):
    """On one page, as each takes seconds to load."""
    a_refusal_keeps_the_edits_and_drops_every_old_number(page)
    weights_stay_on_their_maps(page)
    looking_at_another_form_changes_nothing(page)
    layers_follow_the_edits(page)


def a_refusal_keeps_the_edits_and_drops_every_old_number(page):
    enter(page, "columns", "2/3, 2/3")
    shows(page, "message", "widths add up to more than 1")
    expect(field(page, "columns")).to_have_value("2/3, 2/3")
    expect(text_of(page, "dimensions")).to_have_text("")
    assert drawn(page) == {}
    press(page, "Undo")
    shows(page, "dimensions", glvar.dimensions("two-by-three").box)


def weights_stay_on_their_maps(page):
    press(page, "A measure")
    enter(page, "weights", "1/2, 1/3, 1/6")
    shows(page, "captions", "Frostman")
    click_cell(page, 1, 3)
    expect(field(page, "weights")).to_have_value("1/3, 1/6")
    click_cell(page, 2, 1)
    expect(field(page, "weights")).to_have_value("1/3, 1/6, 1/2")
    enter(page, "weights", "hausdorff")
    shows(page, "commands", "--weights hausdorff")


def looking_at_another_form_changes_nothing(page):
    address = page.evaluate("location.href")
    for form in "Columns", "Maps", "Grid", "Columns":
        press(page, form)
    expect(field(page, "lines")).to_have_value("1/2 : 1/3\n1/2 : 1/3, 1/3")
    assert page.evaluate("location.href") == address
    enter(page, "lines", "1/2 1/4")
    shows(page, "message", "has no colon")
    press(page, "Maps")
    shows(page, "remark", "kept under Columns")
    press(page, "Columns")
    expect(field(page, "lines")).to_have_value("1/2 1/4")
    field(page, "lines").fill("0,5 : 0,25 x3\n1/2 : 1/4")
    field(page, "lines").press("Control+Enter")
    shows(page, "dimensions", 1.5)
    expect(field(page, "weights")).to_have_value("hausdorff")
    press(page, "Undo")
    shows(page, "message", "has no colon")
    press(page, "Redo")
    shows(page, "dimensions", 1.5)


def layers_follow_the_edits(page):
    choose(page, "two-by-three")
    layer = page.locator(".layers .bk-active")
    for number in range(2, 13):
        page.locator(".add-layer button").click()
        expect(layer).to_have_text(str(number))
    editor, last = page.locator(".board").bounding_box(), layer.bounding_box()
    assert last["x"] + last["width"] <= editor["x"] + editor["width"] + 15
    click_cell(page, 1, 1)
    sponge = Carpet.from_digits((2, 3, 12), [(0, 0, 0), (1, 1, 0), (0, 2, 0), (0, 0, 11)])
    shows(page, "dimensions", glvar.dimensions(sponge).box)
    page.locator(".layers").get_by_role("button", name="3").click()
    expect(layer).to_have_text("3")
    press(page, "Undo")
    expect(layer).to_have_text("12")


def test_files(page, tmp_path):
    def give(name, content):
        (path := tmp_path / name).write_text(content)
        open_file(page, path)

    name = "<b id=bold>$$x$$</b>"
    give("mine.json", json.dumps(glvar.load("anttila").to_dict() | {"name": name}))
    shows(page, "title", name)
    assert page.locator("#bold").count() == 0
    press(page, "A measure")
    shows(page, "captions", "2.5543407575")
    give("empty.csv", "")
    shows(page, "message", "is empty")
    give("large.csv", "1 0\n" * 2**20)
    shows(page, "message", "up to 1 MiB")
    give("two.ifs", THIRDS)
    page.locator(".entries select").select_option(label="2. second")
    page.locator(".mend button").click()
    shows(page, "dimensions", 0.6309297536)


def test_undo_brings_back_the_entry_and_the_offer(page, tmp_path):
    (path := tmp_path / "two.ifs").write_text(THIRDS)
    open_file(page, path)
    entries, mend = page.locator(".entries select"), page.locator(".mend button")
    entries.select_option(label="2. second")
    mend.click()
    shows(page, "dimensions", 0.6309297536)
    expect(mend).to_be_hidden()
    press(page, "Undo")
    expect(mend).to_be_visible()
    press(page, "Undo")
    expect(entries).to_have_value("1. first")
    press(page, "Undo")
    expect(entries).to_be_hidden()


def test_a_refused_text_keeps_its_warning_until_it_is_mended(page, tmp_path):
    press(page, "A measure")
    enter(page, "weights", "1/2, 1/2")
    enter(page, "theta", "2")
    downloaded(page, "Table as CSV", tmp_path)
    for _ in range(2):
        shows(page, "weights-warning", "2 weights for 3 maps")
        shows(page, "theta-warning", "strictly between")
        page.reload()
    expect(text_of(page, "weights-warning")).to_be_visible()
    press(page, "stretch →")
    expect(text_of(page, "theta-warning")).to_be_hidden()
    click_cell(page, 2, 2)
    shows(page, "title", "2 maps")
    expect(field(page, "weights")).to_have_value("1/2, 1/2")
    field(page, "weights").press("Enter")
    expect(text_of(page, "weights-warning")).to_be_hidden()
    shows(page, "captions", "the weights 1/2, 1/2")
    expect(page.locator(".unapplied")).to_have_count(0)
    press(page, "Maps")
    enter(page, "lines", "1/2 : 0 " * 4000)  # Playwright enters each line by itself, slowly
    shows(page, "lines-warning", "at most 30,000 characters")
    assert len(field(page, "lines").input_value()) == 32_000


def test_weights_stay_when_one_map_has_none(page):
    press(page, "Maps")
    enter(page, "lines", "1/2, 1/3 : 0, 0 @3/4\n1/2, 1/3 : 0, 2/3 @1/4\n1/2, 1/3 : 1/2, 0")
    shows(page, "title", "edited")
    press(page, "Grid")
    click_cell(page, 2, 3)
    expect(field(page, "weights")).to_have_value("1/4, ?, 3/4, ?")


def test_a_table_is_of_the_tab_in_which_it_was_asked_for(page, tmp_path):
    choose(page, "plateau")
    with page.expect_download() as coming:
        press(page, "Table as CSV")
        press(page, "A measure")
    assert ",point,intermediate dimensions," in coming.value.path().read_text("utf-8")


def test_the_address_follows_a_long_drag_of_the_slider(page):
    page.evaluate("""async () => {
        const slider = [...Bokeh.documents[0].all_models].find((m) => m.type == "Slider")
        const write = history.replaceState.bind(history)
        window.writes = []
        history.replaceState = (...given) => (writes.push(performance.now()), write(...given))
        for (let n = 1; n <= 250; n++) {
            slider.value = n / 1000
            await new Promise((done) => setTimeout(done, 10))
        }
    }""")
    until(lambda: state_at(page.evaluate("location.hash")).theta == "0.25")
    times = page.evaluate("writes")
    assert all(later - time >= 999 for time, later in zip(times, times[10:], strict=False))


def test_theta_zoom_keys_and_a_narrow_window(page, tmp_path):
    choose(page, "six-transitions")
    shows(page, "captions", "0.286253")
    for theta in "0.284", "0.279", "0.275":
        press(page, "← stretch")
        expect(field(page, "theta")).to_have_value(theta)
    shows(page, "maximiser", f"{glvar.solve('six-transitions', 0.275).w[2]:.6f}")
    enter(page, "theta", "2")
    shows(page, "theta-warning", "strictly between")

    box = page.locator(".chart").first.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 80)
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"] + 160, steps=4)
    page.mouse.up()
    chart = "[...Bokeh.documents[0].all_models].find((m) => m.css_classes?.includes('chart'))"
    page.wait_for_function(f"{chart}.x_range.start > 0")
    zoomed = downloaded(page, "Figure as PDF", tmp_path).name
    page.evaluate(f"{chart}.reset.emit()")
    assert downloaded(page, "Figure as PDF", tmp_path).name != zoomed
    choose(page, "two-by-three")
    page.wait_for_function(f"{chart}.x_range.start == 0 && {chart}.y_range.end > 1.63")

    page.get_by_role("button", name="column 1, row 3").focus()
    for key in "ArrowRight", "Space", "ArrowDown", "ArrowLeft", "Space":
        page.keyboard.press(key)
    shows(page, "title", "5 maps")

    page.set_viewport_size({"width": 640, "height": 700})
    page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")


def test_a_damaged_address_is_named(blank, server):
    blank.goto(f"{server.address}#1.AAAA")
    shows(blank, "message", "address is damaged")
    shows(blank, "title", "two-by-three")


def test_an_entry_and_a_snap_from_the_command_line(run, monkeypatch):
    served = []
    monkeypatch.setattr("glvar.explorer.server.serve", lambda carpet, *_: served.append(carpet))
    with open("two.ifs", "w") as file:
        file.write(THIRDS)
    assert run("explore", "two.ifs", "--entry", "second", "--snap", "0.001").status == 0
    assert served == [Carpet.from_digits((3, 3), [(0, 0), (2, 2)])]


def test_only_local_names_and_its_own_page_are_answered(server):
    def answer(path="/", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
        headers = {key.replace("_", "-"): x for key, x in headers.items()}
        with contextlib.closing(connection):
            connection.request("GET", path, headers=headers)
            response = connection.getresponse()
            return response.status, response.read().decode()

    assert server.address.startswith("http://127.0.0.1:")
    assert answer()[0] == answer(Host="localhost:1")[0] == 200
    assert answer(Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document")[0] == 200
    for host in "elsewhere.example", "localhost.elsewhere.example":
        status, why = answer(Host=host)
        assert (status, "ssh -L" in why) == (403, True)
    assert answer(Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="iframe")[0] == 403
    for origin in "http://elsewhere.example", "http://127.0.0.1:1":
        assert answer("/ws", Origin=origin, Upgrade="websocket", Connection="Upgrade")[0] == 403


NEVER_DONE = """
import asyncio
from bokeh.server.views.ws import WSHandler
from glvar.cli import main

async def begin(handler, message):
    await handler.write_message("begun")
    await asyncio.Event().wait()

WSHandler.open, WSHandler.on_message = lambda handler: None, begin
main()
"""


def test_ctrl_c_while_a_page_is_being_answered_prints_nothing():
    with contextlib.closing(WebSocket()) as page, Server(program=("-c", NEVER_DONE)) as server:
        page.connect(f"ws://127.0.0.1:{server.port}/ws", timeout=30, http_no_proxy=["127.0.0.1"])
        page.send("a click")
        assert page.recv() == "begun"


def test_a_port_in_use_or_a_missing_extra_gives_one_line(server, run, monkeypatch):
    done = run("explore", "--no-browser", "--port", server.port)
    assert (done.status, done.err.count("\n"), "in use" in done.err) == (2, 1, True)
    monkeypatch.setitem(sys.modules, "bokeh", None)
    assert 'pip install ".[explore]"' in run("explore").err
