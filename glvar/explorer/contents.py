"""From the page's state to its screen: which results are asked for, and what is said of them."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import glvar
from glvar.api.dimensions import one_dimension
from glvar.api.measures import uniqueness
from glvar.api.profile import solve_curve
from glvar.api.transitions import landmarks
from glvar.arrays import Floats
from glvar.carpets.carpet import Carpet
from glvar.carpets.layout import Boxes, boxes
from glvar.carpets.numbers import brief
from glvar.carpets.standings import CURVE_NAMES, DIMENSIONS, TABLE, applies, standing, together
from glvar.carpets.system import EXCHANGED
from glvar.classes import family_of
from glvar.display import sentence
from glvar.explorer import screen
from glvar.explorer.labels import labels_of
from glvar.explorer.screen import (
    WAITING,
    Drawing,
    Screen,
    ShownLine,
    ShownRow,
    Subject,
    in_plain_words,
)
from glvar.explorer.state import State
from glvar.explorer.workers import Results, Worker, checked
from glvar.formats.theta import inner_theta, theta_grid
from glvar.plots.curves import CURVE_COLOURS
from glvar.plots.measures import unbroken_pieces
from glvar.plots.points import attractor_points, cells_of_points
from glvar.plots.style import colour
from glvar.results.known import Known
from glvar.results.transitions import caveats

POINTS = 39
THETAS = np.array([0, *theta_grid(POINTS), 1])
Q_POINTS, FAR_QS = 101, (-20, -10, -7, 7, 10, 20)
QS = np.union1d(np.linspace(-5, 5, Q_POINTS), FAR_QS)
PIXELS = 300

_TRANSITIONS = "assouad_spectrum transitions"
_MOST_LISTED = 8


def screen_of(state: State, results: Results) -> Screen:
    subjects = [
        Subject(design, design.outcome, is_pinned)
        for design, is_pinned in ((state.design, False), (state.pinned, True))
        if design and isinstance(design.outcome, Carpet)
    ]
    lines: dict[screen.Panel, list[ShownLine]] = {panel: [] for panel in screen.PANELS[state.tab]}
    shown = Screen(inner_theta(state.theta), subjects, lines)
    for subject in subjects:
        _add_dimensions(shown, subject, results)
        if not subject.is_pinned:
            _add_picture(shown, subject, results)
        (_add_measure if state.tab else _add_curves)(shown, subject, results)
        if not subject.is_pinned:
            _add_landmarks(shown, subject.carpet, results)
    return shown


def _worker(results: Results, carpet: Carpet, question: str) -> Worker:
    return results.workers.quick if question in family_of(carpet).quick else results.workers.slow


def _missing(subject: Subject, quantity: str, why: str | None) -> ShownRow:
    return ShownRow(
        subject, quantity, note=WAITING if why is None else sentence(in_plain_words(why))
    )


def _add_dimensions(shown: Screen, subject: Subject, results: Results) -> None:
    for key in DIMENSIONS:
        is_slow = key == "hausdorff" and key not in family_of(subject.carpet).quick
        worker = results.workers.slow if is_slow else results.workers.quick
        found, name = results.get(worker, one_dimension, subject.carpet, key), TABLE[key].name
        if isinstance(found, Known):
            shown.dimensions.append(ShownRow(subject, name, float(found.value[0]), found.status))
        else:
            why = "not known" if standing(subject.carpet, key).reason else found
            shown.dimensions.append(_missing(subject, name, why))


def _as_drawn(carpet: Carpet, is_exchanged: bool) -> Boxes:
    return boxes(carpet).seen_on([1, 0] if is_exchanged else [0, 1])


def _ink(carpet: Carpet, is_exchanged: bool) -> NDArray[np.uint8]:
    points = attractor_points(_as_drawn(carpet, is_exchanged), PIXELS // 3)
    image = np.zeros(PIXELS**2, dtype=np.uint8)
    image[cells_of_points(points, np.full(2, PIXELS))] = 1
    return image.reshape(PIXELS, PIXELS)


def _add_picture(shown: Screen, subject: Subject, results: Results) -> None:
    carpet, is_exchanged = subject.carpet, EXCHANGED in subject.carpet.notes
    ink = results.get(results.workers.quick, _ink, carpet, is_exchanged)
    if isinstance(ink, str):
        shown.dimensions.append(_missing(subject, "attractor", ink))
    seen, w = _as_drawn(carpet, is_exchanged), np.zeros(len(carpet.scales))
    if applies(carpet, "stages"):
        best = results.get(results.workers.quick, _maximum, carpet, shown.theta)
        name = f"Assouad spectrum at θ = {shown.theta:.12g}"
        if best is None or isinstance(best, str):
            shown.maximum.append(_missing(subject, name, best))
        else:
            shown.maximum.append(ShownRow(subject, name, best.value, best.status))
            shown.maximiser = list(
                zip(range(1, len(w) + 1), best.v.tolist(), best.w.tolist(), strict=True)
            )
            shown.remarks.append(ShownRow(subject, "maximiser", note=best.remarks))
            w = best.w / best.w.max()
    labels = labels_of(carpet, seen)
    shown.drawing = Drawing(seen, w[seen.owners], labels, None if isinstance(ink, str) else ink)


class _Maximum(NamedTuple):
    value: float
    status: str
    v: Floats
    w: Floats
    remarks: str


def _maximum(carpet: Carpet, theta: float) -> _Maximum:
    """With the exact pair where there is one, and what is known of the other maximisers."""
    found = glvar.solve(carpet, theta)
    if not (exact := family_of(carpet).exact_maximisers()):
        remarks = "v and w are the measures of the first two stages. Others may do as well."
        return _Maximum(found.value, found.status, found.v, found.w, remarks)
    (pair,) = exact(np.array([theta]))
    return _Maximum(found.value, found.status, pair.v, pair.w, " ".join(uniqueness(pair)))


def _curve(carpet: Carpet, curve: str) -> Any:
    return checked(solve_curve, carpet, curve, THETAS)


def _shape(carpet: Carpet, curve: str) -> "glvar.Transitions":
    return glvar.transitions(carpet, curve=curve)


def _add_curves(shown: Screen, subject: Subject, results: Results) -> None:
    carpet, slow = subject.carpet, results.workers.slow
    if reason := standing(carpet, "assouad_spectrum").reason:
        shown.captions.append(_missing(subject, "spectra", reason))
        return
    workers = dict.fromkeys(("assouad", "lower", "intermediate"), slow)
    workers["assouad"] = _worker(results, carpet, "assouad_spectrum")
    solved = {
        curve: results.get(worker, _curve, carpet, curve) for curve, worker in workers.items()
    }
    for curve, found in solved.items():
        name = CURVE_NAMES[curve]
        if found is None or isinstance(found, str):
            shown.captions.append(_missing(subject, name, found))
            continue
        worker = _worker(results, carpet, _TRANSITIONS) if curve == "assouad" else slow
        shape = results.get(worker, _shape, carpet, curve)
        marks, words = [], f"Transitions: {WAITING if shape is None else shape}"
        if isinstance(shape, glvar.Transitions):
            marks, words = [(kink.theta, kink.value) for kink in shape.transitions], _caption(shape)
        x, y = np.array(sorted([*zip(found.theta, found.value, strict=True), *marks])).T
        words += " The smallest θ are beyond reach." * bool(np.isnan(y).any())
        shown.lines[screen.CURVES].append(
            ShownLine(subject, name, CURVE_COLOURS[curve], found.status, x, y, marks)
        )
        shown.captions.append(ShownRow(subject, name, None, found.status, words))


def _listed(noun: str, letter: str, places: Sequence[float]) -> str:
    if not places:
        return f"no {noun} was found"
    shown = ", ".join(f"{at:.6f}" for at in places[-_MOST_LISTED:])
    more = f" and {len(places) - _MOST_LISTED} smaller" * (len(places) > _MOST_LISTED)
    return f"{noun}{'s' * (len(places) > 1)} at {letter} = {shown}{more}"


def _caption(shape: "glvar.Transitions") -> str:
    """A search finds only kinks, so the curve may bend elsewhere too."""
    noun = "kink" if shape.resolution or shape.curve != "assouad" else "transition"
    notes = [_listed(noun, "θ", [found.theta for found in shape.transitions])]
    notes += [
        f"constant from θ = {stretch.theta_start:.5g} to {stretch.theta_end:.5g}"
        for stretch in shape.curvature
        if stretch.shape == "constant"
    ]
    return " ".join(map(sentence, [*notes, *caveats(shape)]))


def _add_landmarks(shown: Screen, carpet: Carpet, results: Results) -> None:
    if applies(carpet, "stages"):
        found = results.get(_worker(results, carpet, _TRANSITIONS), landmarks, carpet, "assouad")
        shown.landmarks = sorted(found) if isinstance(found, list) else None


def _spectra(carpet: Carpet, weights: Any) -> "glvar.Bernoulli":
    return checked(glvar.bernoulli, carpet, THETAS, weights=weights)


def _moments(carpet: Carpet, weights: Any) -> "glvar.Multifractal":
    return checked(glvar.multifractal, carpet, QS, weights=weights)


def _add_measure(shown: Screen, subject: Subject, results: Results) -> None:
    carpet = subject.carpet
    weights = carpet.weights or subject.design.measure  # carpets compare without their weights
    if carpet.weights_fault or not weights:
        shown.captions.append(
            _missing(subject, "measure", carpet.weights_fault or "give weights to see one")
        )
        return

    named = weights if isinstance(weights, str) else f"the weights {', '.join(map(brief, weights))}"
    shown.captions.append(ShownRow(subject, "measure", note=named))

    def line(panel: screen.Panel, quantity: str, n: int, *data: Any) -> None:
        shown.lines[panel].append(ShownLine(subject, quantity, colour(n), *data))

    spectra = results.get(results.workers.slow, _spectra, carpet, weights)
    if isinstance(spectra, glvar.Bernoulli):
        for n, curve in enumerate(("assouad", "lower")):
            line(
                screen.SPECTRA,
                CURVE_NAMES[curve],
                n,
                spectra.status,
                THETAS,
                getattr(spectra, curve),
            )
        for key, value in asdict(spectra.dimensions).items():
            name = f"{key if key in ('lower', 'box') else key.title()} dimension of the measure"
            shown.captions.append(ShownRow(subject, name, value, spectra.dimension_status[key]))
        shown.captions += [_missing(subject, "note", note) for note in spectra.notes]
    else:
        shown.captions.append(_missing(subject, "spectra of the measure", spectra))

    found = results.get(results.workers.slow, _moments, carpet, weights)
    if not isinstance(found, glvar.Multifractal):
        shown.captions.append(_missing(subject, "T(q) and f(α)", found))
        return
    for name, n, part, end in ("T(q), q ≥ 0", 0, QS >= 0, -1), ("T(q), q ≤ 0", 1, QS <= 0, 0):
        kinks = [(kink.q, kink.value) for kink in found.transitions if (kink.q >= 0) == bool(end)]
        line(screen.MOMENTS, name, n, found.lq_status[end], found.q[part], found.lq[part], kinks)
    status = together(found.lq_status)
    line(
        screen.LEVEL_SETS,
        "Legendre transform of T",
        1,
        status,
        found.legendre_alpha,
        found.legendre_f,
    )
    if found.beta_status:
        line(screen.LEVEL_SETS, "f(α)", 0, found.beta_status, *unbroken_pieces(found))
    places = _listed("kink", "q", [kink.q for kink in found.transitions])
    notes = [f"{places}, for |q| up to {found.searched:g}"] * bool(found.searched)
    known = spectra.notes if isinstance(spectra, glvar.Bernoulli) else ()
    notes += [in_plain_words(note) for note in found.notes if note not in known]
    shown.captions.append(ShownRow(subject, "T(q)", None, status, " ".join(map(sentence, notes))))
