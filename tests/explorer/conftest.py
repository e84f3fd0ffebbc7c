"""The explorer, as its own process on loopback, and the browsers that visit it."""

import os
import re
import shutil
import signal
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
PATIENCE = 60_000
expect.set_options(timeout=PATIENCE)


class Server:
    def __init__(self, *arguments, port=0, program=("-m", "glvar")):
        line = [sys.executable, *program, "explore", "--no-browser", "--port", str(port)]
        environment = os.environ | {"BOKEH_RESOURCES": "cdn", "BOKEH_ALLOW_WS_ORIGIN": "*"}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self._process = subprocess.Popen([*line, *arguments], env=environment, **pipes)
        self.address = re.search(r"http://\S+", self._process.stdout.readline())[0]
        self.port = int(re.search(r":(\d+)/", self.address)[1])

    def __enter__(self):
        return self

    def __exit__(self, *error):
        """It must end on Ctrl-C, having printed nothing more."""
        try:
            self._process.send_signal(signal.SIGINT)
            assert self._process.communicate(timeout=30) == ("", "")
            assert self._process.returncode == 0
        finally:
            self._process.kill()


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def blank(browser):
    """A page that has been nowhere. It may load nothing from elsewhere, and raise no error."""
    page, problems = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(PATIENCE)
    own = re.compile(r"(http://(127.0.0.1|localhost):|blob:|data:|about:)")
    page.on("request", lambda request: own.match(request.url) or problems.append(request.url))
    page.on("pageerror", lambda error: problems.append(error))
    yield page
    page.close()
    assert problems == []


@pytest.fixture
def page(blank, server):
    blank.goto(server.address)
    expect(blank.locator(".dimensions .bk-clearfix")).to_contain_text("1.6309297536")
    return blank
