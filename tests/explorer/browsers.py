"""Two browsers behind one small interface. Playwright cannot drive a stock Firefox."""

import shutil
import time
from contextlib import contextmanager, suppress

import pytest
from playwright.sync_api import Error
from selenium import webdriver
from selenium.common import WebDriverException

from tests.explorer import visitor

_ELEMENTS = """
const deep = (root) => [...root.querySelectorAll("*")]
    .flatMap((own) => [own, ...(own.shadowRoot ? deep(own.shadowRoot) : [])])
const inside = (name, part) => deep(document).find((own) => own.matches("." + name))
    ?.shadowRoot.querySelector(part)
"""


def until(find, seconds=60):
    """The first true result. While a page loads, a question to it can fail."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(Error, WebDriverException):
            if found := find():
                return found
        time.sleep(0.1)
    pytest.fail("the page never came to show this")


class Browser:
    def text(self, part):
        return self.value_of(f"inside('{part}', '.bk-clearfix')?.innerText") or ""

    def shows(self, part, words):
        until(lambda: words in self.text(part))

    def holds(self, part, text):
        until(lambda: self.value_of(f"inside('{part}', '.bk-input')?.value") == text)


class Chromium(Browser):
    def __init__(self, page, folder):
        self._page, self._folder = page, folder
        self.go, self.reload = page.goto, page.reload

    def value_of(self, expression):
        return self._page.evaluate(f"() => {{ {_ELEMENTS}; return {expression} }}")

    def press(self, label):
        visitor.press(self._page, label)

    def enter(self, part, text):
        visitor.enter(self._page, part, text)

    def add(self, part, text):
        visitor.field(self._page, part).press("Control+End")
        self._page.keyboard.type(text)

    def downloaded(self, label):
        return visitor.downloaded(self._page, label, self._folder)


class Firefox(Browser):
    def __init__(self, driver, folder):
        self._driver, self._folder = driver, folder
        self.go, self.reload = driver.get, driver.refresh

    def value_of(self, expression):
        return self._driver.execute_script(f"{_ELEMENTS}; return {expression}")

    def press(self, label):
        found = (
            f"deep(document).find((own) => own.matches('button') && own.textContent == '{label}')"
        )
        until(lambda: (button := self.value_of(found)) and not button.click())

    def enter(self, part, text):
        def typed():
            box = self.value_of(f"inside('{part}', '.bk-input')")
            box.send_keys(webdriver.Keys.CONTROL, "a")
            box.send_keys(text, webdriver.Keys.ENTER)
            return True

        until(typed)

    def add(self, part, text):
        until(lambda: not self.value_of(f"inside('{part}', '.bk-input')").send_keys(text))

    def downloaded(self, label):
        def new():
            files = [path for path in self._folder.iterdir() if path not in before]
            return (
                len(files) == 1
                and files[0].stat().st_size
                and files[0].suffix != ".part"
                and files[0]
            )

        before = set(self._folder.iterdir())
        self.press(label)
        return until(new)


@contextmanager
def firefox(folder):
    path, driver = (
        shutil.which("firefox") or shutil.which("firefox-esr"),
        shutil.which("geckodriver"),
    )
    if not (path and driver):
        pytest.skip("needs Firefox and geckodriver on the PATH")
    options = webdriver.FirefoxOptions()
    options.binary_location = path
    options.add_argument("--headless")
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(folder))
    options.set_preference("pdfjs.disabled", True)
    with webdriver.Firefox(options, webdriver.FirefoxService(driver)) as started:
        yield Firefox(started, folder)
