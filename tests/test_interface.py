"""Nothing released goes away: names, arguments, defaults, fields, flags and CSV columns."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.interface import describe

TESTS = Path(__file__).parent


def test_every_released_fact_still_holds():
    today = set(describe())
    releases = sorted(TESTS.glob("stored/*/interface.json"))
    assert releases
    for path in releases:
        assert sorted(set(json.loads(path.read_text("utf-8"))) - today) == []


@pytest.mark.slow
def test_the_readmes_snippet_passes_a_type_checker(tmp_path):
    pytest.importorskip("mypy")
    (snippet,) = re.findall(r"```python\n(.*?)```", (TESTS.parent / "README.md").read_text(), re.S)
    (path := tmp_path / "snippet.py").write_text(snippet + "print(best.v.sum(), best.w.sum())\n")
    done = subprocess.run(
        [sys.executable, "-m", "mypy", path], cwd=TESTS.parent, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
