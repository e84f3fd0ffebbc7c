"""The explorer, as its own process on loopback, in a real browser."""

import contextlib
import csv
import http.client
import json
import os
import re
import shutil
import signal
import subprocess
import sys
from dataclasses import asdict
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright
from pytest import approx

import glvar
from glvar.carpets.carpet import Carpet
from glvar.carpets.standings import CURVE_NAMES

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
PATIENCE = 60_000

pytestmark = pytest.mark.xdist_group("explorer")
expect.set_options(timeout=PATIENCE)


def start(*arguments, **options):
    line = [sys.executable, "-m", "glvar", "explore", "--no-browser", *arguments]
    return subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


@pytest.fixture(scope="module")
def address():
    environment = os.environ | {"BOKEH_RESOURCES": "cdn", "BOKEH_ALLOW_WS_ORIGIN": "*"}
    server = start("--port", "0", env=environment)
    try:
        yield re.search(r"http://\S+", server.stdout.readline())[0]
        server.send_signal(signal.SIGINT)
        assert server.communicate(timeout=30) == ("", "")
        assert server.returncode == 0
    finally:
        server.kill()


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=QUIET)


@pytest.fixture
def page(browser, address):
    page, problems = browser.new_page(viewport={"width": 1366, "height": 768}), []

    def only_its_own(route):
        if route.request.url.startswith(address):
            route.continue_()
        else:
            problems.append(route.request.url)
            route.abort()

    page.route("**/*", only_its_own)
    page.on("pageerror", lambda error: problems.append(error))
    page.goto(address)
    shows(page, "dimensions", glvar.dimensions("two-by-three").assouad)
    yield page
    page.close()
    assert problems == []


def shows(page, part, wanted):
    text = f"{wanted:.10f}" if isinstance(wanted, float) else wanted
    expect(page.locator(f".{part} .bk-clearfix")).to_contain_text(text)


def tap(page, x, y):
    box = page.locator(".board").bounding_box()
    page.mouse.click(box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"])


def enter(page, part, text):
    (box := page.locator(f".{part} .bk-input")).fill(text)
    box.blur()


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def downloaded(page, label, folder):
    with page.expect_download(timeout=PATIENCE) as coming:
        press(page, label)
    coming.value.save_as(path := folder / coming.value.suggested_filename)
    return path


def drawn(page, name):
    """The points of the present carpet's curve. The pinned copy is the wider line."""
    script = """(name) => [...Bokeh.documents[0].all_models]
        .filter((m) => m.name == name && m.glyph?.line_width.value == 2)
        .map((m) => [[...m.data_source.data.x], [...m.data_source.data.y]])[0]"""
    return page.evaluate(script, name)


def test_a_carpet_clicked_together_has_the_librarys_numbers(page, tmp_path, run):
    plateau = glvar.load("plateau")
    page.locator(".add-column button").click()
    page.locator(".add-row button").click()
    enter(page, "columns", "1/2, 1/4, 1/4")
    enter(page, "rows", "1/8 1/2 0.125 1/4")
    shows(page, "title", "baranski, 3 maps")
    for x, y, maps in (0.9, 0.05, 4), (0.9, 0.4, 5), (0.2, 0.9, 6):
        tap(page, x, y)
        shows(page, "title", f"{maps} maps")
    found = glvar.profile(plateau, 0.5)
    for value in asdict(found.dimensions).values():
        shows(page, "dimensions", value)
    shows(page, "maximum", float(found.assouad[0]))
    shows(page, "standings", f"{glvar.transitions(plateau).transitions[0].theta:.6f}")
    for curve, name in CURVE_NAMES.items():
        assert dict(zip(*drawn(page, name), strict=True))[0.5] == approx(
            getattr(found, curve)[0], abs=1e-8
        )
    assert glvar.load(downloaded(page, "Download carpet", tmp_path)) == plateau
    shown = page.locator(".commands .bk-clearfix").inner_text().splitlines()
    assert f"{found.assouad[0]:.10f}" in run(*shown[1].split()[1:]).out


def test_a_refusal_then_a_sponge_then_a_file(page, tmp_path):
    """On one page, as each takes seconds to load."""
    a_refusal_keeps_the_edits_and_drops_every_old_number(page)
    layers_make_a_sponge_and_the_downloads_hold_it(page, tmp_path)
    a_file_keeps_its_weights_and_a_name_that_looks_like_markup(page, tmp_path)


def a_refusal_keeps_the_edits_and_drops_every_old_number(page):
    enter(page, "columns", "2/3, 2/3")
    shows(page, "message", "widths add up to more than 1")
    expect(page.locator(".columns .bk-input")).to_have_value("2/3, 2/3")
    assert page.locator(".dimensions .bk-clearfix").inner_text().strip() == ""
    assert [drawn(page, name) for name in CURVE_NAMES.values()] == [[[], []]] * 3
    press(page, "Undo")
    shows(page, "dimensions", glvar.dimensions("two-by-three").box)


def layers_make_a_sponge_and_the_downloads_hold_it(page, tmp_path):
    press(page, "Pin")
    page.locator(".add-layer button").click()
    page.locator(".layers").get_by_role("button", name="2").click()
    tap(page, 0.2, 0.2)
    sponge = Carpet.from_digits((2, 3, 2), [(0, 0, 0), (1, 1, 0), (0, 2, 0), (0, 0, 1)])
    shows(page, "dimensions", glvar.dimensions(sponge).box)
    shows(page, "dimensions", glvar.dimensions("two-by-three").box)
    rows = list(csv.DictReader(downloaded(page, "Table as CSV", tmp_path).open()))
    assert float(rows[20]["assouad"]) == approx(glvar.solve(sponge, 0.5).value)
    assert downloaded(page, "Figure as PDF", tmp_path).read_bytes().startswith(b"%PDF")


def a_file_keeps_its_weights_and_a_name_that_looks_like_markup(page, tmp_path):
    name = "<b id=bold>$$x$$</b>"
    (path := tmp_path / "mine.json").write_text(
        json.dumps(glvar.load("anttila").to_dict() | {"name": name})
    )
    page.locator("input[type=file]").set_input_files(path)
    shows(page, "title", name)
    assert page.locator("#bold").count() == 0
    page.get_by_text("A measure", exact=True).click()
    shows(page, "measure", "2.5543407575")
    page.locator(".examples select").select_option("figure-1")
    shows(page, "measure", "Give weights")
    press(page, "Columns")
    expect(page.locator(".lines .bk-input")).not_to_have_value(re.compile(", .* : "))
    enter(page, "lines", "1/2 : 1/4 x3\n1/2 : 1/4")
    shows(page, "dimensions", 1.5)


def test_only_its_own_page_is_answered(address):
    own = urlsplit(address).netloc

    def status(path="/", **headers):
        connection = http.client.HTTPConnection(own, timeout=30)
        connection.request(
            "GET", path, headers={key.replace("_", "-"): x for key, x in headers.items()}
        )
        with contextlib.closing(connection):
            return connection.getresponse().status

    assert own.startswith("127.0.0.1:")
    assert status() == 200
    assert status(Host="elsewhere.example") == status(Sec_Fetch_Site="cross-site") == 403
    assert (
        status("/ws", Origin="http://elsewhere.example", Upgrade="websocket", Connection="Upgrade")
        == 403
    )


def test_a_port_in_use_or_a_missing_extra_gives_one_line(address, run, monkeypatch):
    done = run("explore", "--no-browser", "--port", urlsplit(address).port)
    assert (done.status, done.err.count("\n"), "in use" in done.err) == (2, 1, True)
    monkeypatch.setitem(sys.modules, "bokeh", None)
    assert 'pip install ".[explore]"' in run("explore").err
