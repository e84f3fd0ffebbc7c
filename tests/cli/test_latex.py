"""Tables for a paper."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import glvar

NAME = r"50% of $x_1^2 & {y} #3 ~ \input{secret} -- <Barański> 漢"
COMMANDS = [
    "spectrum c.json --transitions",
    "profile c.json --points 2",
    "compare c.json two-by-three",
    "lower c.json --points 2",
    "intermediate c.json --points 2",
    "dimensions c.json",
    "hausdorff c.json",
    "transitions c.json",
    "transitions sponge",
    "measures c.json --theta 0.4",
    "measures plateau --theta 0.4",
    "count c.json --theta 0.5 --depth 8",
    "certify c.json --theta 0.5",
    "examples",
]


@pytest.fixture
def latex(run):
    Path("c.json").write_text(json.dumps(glvar.load("figure-1").to_dict() | {"name": NAME}))

    def command(line):
        outcome = run(*line.split(), "--format", "latex")
        assert outcome.status == 0
        return outcome.out

    return command


def test_a_booktabs_table_with_the_name_as_text(latex):
    text = latex("spectrum c.json --theta 0.4")
    assert text.isascii()
    assert re.findall(r"\\(top|mid|bottom)rule", text) == ["top", "mid", "bottom"]
    assert "$0.4$ & $1.316463452558$" in text
    assert r"50\% of \$x\_1\^{}2 \& \{y\} \#3 \~{} \textbackslash{}input\{secret\}" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex, with booktabs")
def test_every_command_compiles(latex):
    body = "\n\n".join(map(latex, COMMANDS))
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    Path("paper.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "paper.tex"], capture_output=True, input=b""
    )
    assert done.returncode == 0, done.stdout.decode()
    assert "Missing character" not in Path("paper.log").read_text()
