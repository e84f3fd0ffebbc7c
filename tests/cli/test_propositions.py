"""A proposition can be read without glvar."""

import hashlib
import json
import re
from fractions import Fraction
from pathlib import Path

import pytest

import glvar
from glvar.carpets.maps import maps_of

GAP = Path(__file__).parents[2] / "examples/sponge_gap.json"


def test_the_maps_are_stated_and_each_symbol_is_defined(run):
    text = run("certify", "figure-1", "--theta=0.5", "--format=latex", "-o", "c.json").out
    assert "gatzouras-lalley" not in text
    assert r"$(1/2, 1/3)$ & $(1/2, 3/28)$" in text
    for words in "Let $s$ solve", r"$t_{\min}$ solve", r"\chi_2(w) =", "let $h(w)$ be", r"\phi =":
        assert words in text
    assert "the certificate c.json" in text


def test_a_gap_states_its_sponge_by_blocks_with_the_caveat(run):
    shown = run("verify", GAP).out
    stated = set()
    for row in re.findall(r"^\((.*?)\) +\((.*?)\) +\((.*?)\) +(\d+)$", shown, re.MULTILINE):
        r, c, e = (tuple(map(Fraction, vector.split(", "))) for vector in row[:3])
        for k in range(int(row[3])):
            stated.add((r, tuple(x + k * step for x, step in zip(c, e, strict=True))))
    carpet = glvar.from_dict(json.loads(GAP.read_text())["carpet"])
    assert stated == {(own.scale, own.shift) for own in maps_of(carpet)}
    for words in "D(w) = ", "Put E(σ) = ", "good sponges", "correction of 2026":
        assert words in " ".join(shown.split())


def test_many_maps_are_named_by_the_certificates_digest(run):
    (carpet,) = glvar.random_carpets(1, maps=30)
    Path("m.json").write_text(json.dumps(carpet.to_dict()))
    made = run("certify", "m.json", "--theta=0.5", "--digits=8", "-o", "c.json").out
    digest = hashlib.sha256(Path("c.json").read_bytes()).hexdigest()
    for shown in made, run("verify", "c.json").out:
        assert f"the certificate c.json, whose SHA-256 is {digest}." in shown


@pytest.mark.parametrize("digits", [10, 80])
def test_no_line_of_an_enclosure_ends_with_its_sign(digits, run):
    lines = run("certify", "figure-1", "--claim=dimensions", "--digits", digits, "-o", "c.json").out
    enclosures = [line for line in lines.splitlines() if line.startswith("  ") and "≤" in line]
    assert len(enclosures) >= 3
    assert not [line for line in enclosures if line.endswith("≤") or len(line) > 100]
