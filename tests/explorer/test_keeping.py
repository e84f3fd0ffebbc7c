"""Reloading, Back, a restarted server and downloads, in Chromium and in Firefox."""

import csv

import pytest
from pytest import approx

import glvar
from tests.explorer.browsers import Chromium, firefox, until
from tests.explorer.conftest import Server

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("explorer")]
EDITED = glvar.Carpet.from_grid([[1, 0], [0, 1], [1, 1]])


@pytest.fixture(params=["chromium", "firefox"])
def user(request, tmp_path):
    if request.param == "chromium":
        yield Chromium(request.getfixturevalue("blank"), tmp_path)
    else:
        with firefox(tmp_path) as browser:
            yield browser


def work(user, address):
    user.go(address)
    user.shows("title", "3 maps")
    user.press("Pin")
    user.press("column 2, row 1")
    user.shows("title", "4 maps")
    user.press("A measure")
    user.enter("weights", "1/2, 1/4, 1/8, 1/8")
    user.enter("theta", "1/3")
    is_kept(user)


def is_kept(user):
    user.shows("title", "edited: Bedford–McMullen carpet, 4 maps · pinned: two-by-three")
    user.shows("maximum", "θ = 0.333333333333")
    user.holds("weights", "1/2, 1/4, 1/8, 1/8")
    user.holds("theta", "1/3")


def test_nothing_is_lost(user, run):
    """On one page, as a browser and a server each take seconds to start."""
    with Server() as first:
        work(user, first.address)
        the_downloads_hold_what_is_shown(user, run)
        a_reload_back_and_a_link(user, first.port)
    until(lambda: user.value_of("document.getElementById('offline').hidden") is False)
    with Server("plateau", port=first.port):
        until(lambda: user.value_of("document.getElementById('offline').hidden"))
        is_kept(user)
        is_live(user)


def test_text_that_is_not_applied_is_kept(user):
    def is_waiting():
        user.holds("lines", "1/2 : 1/3, 1/3\n1/2 : 1/3, 1/9")
        until(lambda: user.value_of("inside('lines', '.unapplied')?.checkVisibility()"))
        user.shows("title", "3 maps")

    with Server() as first:
        user.go(first.address)
        user.shows("title", "3 maps")
        user.press("Columns")
        user.holds("lines", "1/2 : 1/3, 1/3\n1/2 : 1/3")
        user.add("lines", ", 1/9")
        is_waiting()
        user.reload()
        is_waiting()
        user.go(f"http://localhost:{first.port}/metadata")
        user.value_of("history.back()")
        until(
            lambda: user.value_of("performance.getEntriesByType('navigation')[0].type") == "reload"
        )
        is_waiting()
        user.value_of("scrollTo(0, 1e4)")
    top = "document.getElementById('offline').getBoundingClientRect()"
    until(lambda: user.value_of(f"{top}.height > 0 && {top}.top == 0"))
    with Server(port=first.port):
        until(lambda: user.value_of("document.getElementById('offline').hidden"))
        is_waiting()
        until(lambda: user.value_of("document.activeElement != document.body"))
        user.press("The set")
        user.shows("title", "4 maps")
        until(lambda: user.value_of("!inside('lines', '.unapplied')"))


def is_live(user):
    user.press("column 2, row 3")
    user.shows("title", "5 maps")


def a_reload_back_and_a_link(user, port):
    address, elsewhere = user.value_of("location.href"), f"http://localhost:{port}/metadata"
    user.reload()
    is_kept(user)
    user.go(elsewhere)  # another site, as a browser sees it
    user.value_of("history.back()")
    until(lambda: user.value_of("performance.getEntriesByType('navigation')[0].type") == "reload")
    is_kept(user)
    is_live(user)
    user.go(elsewhere)
    user.value_of(f"location.assign('{address}')")
    is_kept(user)


def the_downloads_hold_what_is_shown(user, run):
    def table():
        path = user.downloaded("Table as CSV")
        return path.name, list(csv.DictReader(path.read_text("utf-8").splitlines()))

    carpet = glvar.load(user.downloaded("Download carpet"))
    assert (carpet, list(map(float, carpet.weights))) == (EDITED, [0.5, 0.25, 0.125, 0.125])
    command = user.text("commands").splitlines()[-1].split()[1:]
    printed = {
        point["q"]: point["lq"] for point in run(*command, "--format", "json").json["points"]
    }
    name, rows = table()
    drawn = [row for row in rows if (row["record"], row["variable"]) == ("point", "q")]
    assert {float(row["at"]) for row in drawn} == set(printed)
    assert all(float(row["value"]) == approx(printed[float(row["at"])]) for row in drawn)
    assert user.downloaded("Figure as PDF").read_bytes().startswith(b"%PDF")

    user.press("The set")
    other, rows = table()
    kinks = [r for r in rows if (r["record"], r["quantity"]) == ("transition", "Assouad spectrum")]
    assert [(r["pinned"], float(r["at"])) for r in kinks] == [("True", approx(0.6309297536))]
    assert other != name
    user.press("A measure")
    user.shows("commands", "multifractal")
