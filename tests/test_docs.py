"""Every command and snippet of the manual runs, and prints what the page shows.

An `sh` block is run, and a `text` block after it is held against its output. A `python` block is
run, and a comment after a `print` is held against its output. A block with a file name is saved.
"""

import re
import runpy
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from bokeh.document import Document
from matplotlib import pyplot

import glvar
from glvar.explorer.forms import design_of
from glvar.explorer.page import Page
from glvar.explorer.workers import Worker, Workers

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# These make the environment in which the tests are running; .ci/run takes the same steps.
SETUP = [
    "python3 -m venv .venv",
    ". .venv/bin/activate",
    "python -m pytest",
    "python -m pytest -m slow",
]

LONG = ("benchmarks", "families", "hausdorff", "intermediate", "measures", "plots", "surveys")
LONG += "method", "profile", "sofic"

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def without_gaps(text):
    return re.sub(r"\d\.\de[-+]\d\d", "gap", text)


@pytest.fixture
def shell(run, monkeypatch, capsys):
    def command(line):
        match words := shlex.split(line, comments=True):
            case ["glvar", "explore", *arguments]:
                # tests/explorer runs the server. Here the page is built, and nothing is served.
                def build(carpet, *_):
                    workers = Workers(Worker(), Worker(), Worker())
                    Page(Document(), design_of(carpet), workers)
                    for worker in workers:
                        worker.close()

                monkeypatch.setattr("glvar.explorer.server.serve", build)
                assert run("explore", *arguments).status == 0
            case ["glvar", *arguments]:
                paths = (str(ROOT / x) if x.startswith("examples/") else x for x in arguments)
                status, out, err = run(*paths)
                assert status == 0, err
                return out + err
            case ["python", "-m", "tests.benchmarks", *arguments]:
                line = [sys.executable, *words[1:], "--smoke"]
                return subprocess.run(
                    line, cwd=ROOT, capture_output=True, check=True
                ).stdout.decode()
            case ["python", script, *arguments] if script.startswith("examples/"):
                monkeypatch.setattr(sys, "argv", [script, *arguments])
                runpy.run_path(str(ROOT / script), run_name="__main__")
                return capsys.readouterr().out
            case ["pip", "install", target]:
                project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
                assert target.strip(".[]") in project["optional-dependencies"]
            case _:
                assert line.strip() in SETUP
        return ""

    yield command
    pyplot.close("all")


def with_its_group(page):
    """One process then finds the dimension gap for both this page and the tests of cycles."""
    marks = [pytest.mark.xdist_group("dimension-gap")] * (page.name == "hausdorff.md")
    marks += [pytest.mark.slow] * (page.stem in LONG)
    return pytest.param(page, marks=marks, id=page.name)


@pytest.mark.parametrize("page", list(map(with_its_group, PAGES)))
def test_the_page_runs(page, shell, capsys):
    names, output = {}, ""
    for language, file, code in BLOCK.findall(page.read_text("utf-8")):
        if file:
            Path(file).write_text(code, "utf-8")
        elif language == "sh":
            output = "".join(map(shell, re.split("\n|&&", code.strip())))
        elif language == "python":
            exec(code, names)
            printed = capsys.readouterr().out.splitlines()
            assert set(re.findall(r"print\(.*\)  # (.*)", code)) <= set(printed)
        else:
            assert language == "text"
            shown = set(without_gaps(code).splitlines()) - {"...", ""}
            assert shown <= set(without_gaps(output).splitlines())


@each_page
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda s: s.name)
def test_every_example_is_run_by_a_page(script):
    blocks = [code for page in PAGES for *_, code in BLOCK.findall(page.read_text("utf-8"))]
    command = f"python examples/{script.name}"
    assert script.read_text("utf-8") in blocks or any(command in code for code in blocks)


def test_every_public_name_is_documented():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    for module in glvar, glvar.duality, glvar.variational, glvar.plots:
        assert [name for name in module.__all__ if not re.search(rf"[`.]{name}\b", manual)] == []
