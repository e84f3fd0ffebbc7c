"""Run the benchmarks: python -m tests.benchmarks [SECTION ...]. A missed target exits 1."""

import argparse
import sys

import glvar
from tests.benchmarks import (
    accuracy,
    beyond,
    claims,
    classes,
    commands,
    comparison,
    families,
    open_problems,
    scale,
    stages,
    ties,
)

SECTIONS = {
    "baselines": comparison.baselines,
    "large": scale.large,
    "formula": scale.formula,
    "survey": scale.survey,
    "calls": commands.calls,
    "counting": commands.counting,
    "stages": stages.stages,
    "lower": open_problems.lower,
    "intermediate": open_problems.intermediate,
    "large-stages": stages.large_stages,
    "planar": beyond.planar,
    "sponges": beyond.sponges,
    "measures": beyond.measures,
    "ties": ties.ties,
    "claims": claims.claims,
    "families": families.families,
    "axes": families.axes,
    "sofic": classes.sofic,
    "random": classes.random,
    "accuracy": accuracy.accuracy,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; or all")
    parser.add_argument("--smoke", action="store_true", help="tiny sizes, and no targets")
    given = parser.parse_args()
    if unknown := set(given.sections) - set(SECTIONS):
        parser.error(f"no section is named {', '.join(sorted(unknown))}")
    for name in "figure-1", "plateau":  # imports are not timed
        glvar.spectrum(glvar.load(name), 0.5)
    glvar.certify(glvar.load("figure-1"), "0.5")
    missed = False
    for name in given.sections or SECTIONS:
        print(name)
        for figure in SECTIONS[name](given.smoke):
            figure = figure._replace(target="") if given.smoke else figure
            print(figure, flush=True)
            missed |= figure.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
