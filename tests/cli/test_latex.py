"""Tables for a paper."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import glvar

NAME = r"50% of $x_1^2 & {y} #3 ~ \input{secret} -- <Barański> 漢 Łódź ą t_min " + "W" * 90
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
    "certify six-transitions --claim shape",
    "certify c.json --claim dimensions --digits 200",
    "certify c.json --claim hausdorff",
    "examples",
    "solve c.json --theta 0.5",
    "solve plateau --theta 0.4",
    "solve staircase --theta 0.28",
    "spectrum staircase --theta 0.28",
    "transitions staircase",
    "certify plateau --theta 0.4",
    "certify plateau --claim dimensions",
    "certify convex-bump --theta 0.3",
    "certify two-peaks --claim hausdorff",
    "spectrum c.json --points 100",
    "spectrum plateau --points 45 --digits 15",
    "certify c.json --theta 0.028 --digits 300",
    "lower plateau --points 5",
    "intermediate c.json --theta 0.1",
    "intermediate late-rise --points 3",
    "transitions six-transitions",
    "transitions c.json --curve lower",
    "hausdorff sponge --degree 2",
    "bernoulli anttila",
    "multifractal fraser",
    "profile sponge --points 2",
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
    assert "$0.4$ & $1.3164634526$" in text
    assert r"50\% of \$x\_1\^{}2 \& \{y\} \#3 \~{} \textbackslash{}input\{secret\}" in text


def test_symbols_are_mathematics_and_advice_stays_out(latex):
    text = latex("dimensions c.json") + latex("intermediate c.json --points 2")
    assert all(
        part in text for part in (r"$\kappa_{\min}$", "$10^{-8}$", r"\L{}\'{o}d\'{z}", r"t\_min")
    )
    assert not re.search(r"format|-\{\}-theta|kappa\\_|e-08", text)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex, with booktabs and TikZ")
def test_every_output_fits_the_page(latex):
    pictures = glvar.tikz("six-transitions"), glvar.tikz("figure-1", 3), glvar.tikz("sponge", 2)
    body = "\n\n".join([*map(latex, COMMANDS), *pictures])
    for style in "{article}", "{amsart}", "[12pt]{amsart}":
        preamble = rf"\documentclass{style}\usepackage{{booktabs,tikz}}\begin{{document}}"
        Path("paper.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}")
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "paper.tex"], capture_output=True, input=b""
        )
        assert done.returncode == 0, done.stdout.decode()
        assert (
            re.findall("Missing character.*|Overfull.*", Path("paper.log").read_text("latin-1"))
            == []
        )


def test_a_formula_is_set_as_one_and_a_table_that_fits_is_whole(latex):
    text = latex("transitions six-transitions --digits 6")
    assert text.count(r"\begin{tabular}") == 3
    assert r"$\le 4 \times 10^{-15} \cdot (|\psi| + t\psi')$." in text
    assert r"\le \max_{v, w} f(\theta, v, w) \le" in latex("certify figure-1 --theta 0.5")


def test_one_table_alone(latex, run):
    text = latex("transitions six-transitions --only 2")
    assert (text.count(r"\begin{tabular}"), "transition at" in text, "noindent" in text) == (
        1,
        True,
        False,
    )
    assert "this has 3 tables" in run("transitions", "six-transitions", "--only", 4).err


def test_five_short_rows_stay_in_one_table(latex):
    Path("m.toml").write_text(
        'columns = [{width = "1/2", heights = ["1/3", "1/5", "1/20"]}, '
        '{width = "1/4", heights = ["1/9"]}]'
    )
    assert latex("spectrum m.toml --transitions --only 1").count(r"\begin{tabular}") == 1
