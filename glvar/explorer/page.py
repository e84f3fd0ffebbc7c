"""One visitor's page: its state, the history of its designs, and what its buttons do."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from bokeh.document import Document
from bokeh.layouts import column
from bokeh.models import InlineStyleSheet, RadioButtonGroup, TextInput

from glvar.carpets.carpet import Carpet
from glvar.carpets.system import EXCHANGED
from glvar.display import sentence
from glvar.errors import InputError
from glvar.explorer import downloads
from glvar.explorer.browser import Browser
from glvar.explorer.charts import Chart
from glvar.explorer.contents import screen_of
from glvar.explorer.design import FORMS, Design
from glvar.explorer.editor import Editor
from glvar.explorer.fields import Field
from glvar.explorer.forms import design_of
from glvar.explorer.opening import Opener, Source, offer_for
from glvar.explorer.picture import Picture
from glvar.explorer.screen import PANELS, Panel, Screen, Window, in_plain_words
from glvar.explorer.state import TABS, State, address_of, state_at
from glvar.explorer.widgets import (
    WARNING,
    WIDE,
    Controls,
    as_html,
    button,
    html_table,
    paragraph,
    wrapping,
)
from glvar.explorer.workers import Results, Workers

_MOST_UNDONE = 500
_MAKERS = {"csv": downloads.table_file, "pdf": downloads.figure_file}
_AS_DRAWN = "the rectangles are tall, so the commands below take the rows for columns"
_WEIGHTS = (
    "Weights: one for each map, in the order of their numbers; or uniform, hausdorff, box, w@0.3"
)


class _Edit(NamedTuple):
    """A design to go back or forward to, the layer in which it differs, and where it came from."""

    design: Design
    layer: int
    source: Source


class _Request(NamedTuple):
    """What was on the screen when a file was asked for."""

    state: State
    windows: dict[Panel, Window]


class Page(Controls):
    def __init__(self, document: Document, start: Design, workers: Workers) -> None:
        self._document, self._state = document, State(start)
        self._undone: deque[_Edit] = deque(maxlen=_MOST_UNDONE)
        self._done: deque[_Edit] = deque(maxlen=_MOST_UNDONE)
        self._to_save: dict[str, _Request] = {}  # each once its results are in
        self._results = Results(workers, lambda: document.add_next_tick_callback(self._refresh))
        self._editor, self._picture = Editor(self._edit, self._say), Picture(self._choose_theta)
        self._opener = Opener(self._take, self._say)
        self._browser = Browser(document, self._visit, self._opener.open_file)
        self._title = paragraph(name="title", font_size="17px")
        self._message = paragraph(name="message", color=WARNING, min_height="18px")
        self._commands = paragraph(name="commands", font_family="monospace", user_select="text")
        views = wrapping(self._editor.layout, self._picture.layout, self._tabs_layout())
        parts = self._toolbar(), self._title, self._message, self._opener.layout, views
        # It is seen once the browser has told its address, which may hold another carpet.
        self._layout = column(*parts, self._commands, self._browser.layout, visible=False, **WIDE)
        document.title = "glvar"
        document.add_root(self._layout)
        document.on_session_destroyed(lambda context: self._results.close())

    def _toolbar(self) -> Any:
        actions: dict[str, Callable[[], object]] = {
            "Undo": partial(self._travel, self._done, self._undone),
            "Redo": partial(self._travel, self._undone, self._done),
            "Pin": self._pin,
            "Download carpet": self._save_carpet,
            "Table as CSV": partial(self._save, "csv"),
            "Figure as PDF": partial(self._save, "pdf"),
        }
        self._buttons = {label: button(label, act) for label, act in actions.items()}
        return wrapping(self._opener.examples, self._opener.chooser, *self._buttons.values())

    def _tabs_layout(self) -> Any:
        self._tabs = RadioButtonGroup(labels=list(TABS), active=0)
        self._on(self._tabs, "active", lambda tab: self._go(replace(self._state, tab=tab)))
        self._weights = Field(
            "weights", TextInput(placeholder="1/2, 1/3, 1/6", **WIDE), self._weigh
        )
        self._weighing = column(paragraph(_WEIGHTS), self._weights.layout, **WIDE)
        self._charts = {
            panel: Chart(panel, 340 if len(tab) == 1 else 190) for tab in PANELS for panel in tab
        }
        self._captions = paragraph(name="captions")
        charts = [chart.layout for chart in self._charts.values()]
        grows = InlineStyleSheet(css=":host { flex: 1 1 340px !important; min-width: 0 }")
        return column(
            self._tabs, self._weighing, *charts, self._captions, stylesheets=[grows], **WIDE
        )

    def _say(self, *notes: str) -> None:
        said = (_AS_DRAWN if note == EXCHANGED else note for note in dict.fromkeys(notes))
        self._message.text = as_html(" ".join(sentence(in_plain_words(note)) for note in said))

    def _visit(self, address: str, form: str) -> None:
        try:
            state = state_at(address) if address else self._state
        except InputError as refusal:
            self._show_design([f"{refusal}, so this is not the carpet that it held"])
            self._show_state()
        else:
            if self._layout.visible and state.design != self._state.design:
                self._done.append(_Edit(self._state.design, 0, self._opener.source))
                self._opener.show(Source())
            self._state = state
            self._show_design()
            self._go(state)
            if form in FORMS:
                self._editor.view(form)
        self._layout.visible = True

    def _go(self, state: State) -> None:
        """Every change of state comes through here, and so reaches the address."""
        self._state = state
        try:
            self._browser.set_address(address_of(state))
        except InputError as refusal:
            self._say(str(refusal))
        self._show_state()

    def _change(self, edit: _Edit, notes: Sequence[str] = ()) -> None:
        if edit.design != self._state.design:
            dropped = (
                f"the {suffix.upper()} file was not saved, as the carpet changed"
                for suffix in self._to_save
            )
            notes = [*notes, *dropped]
            self._to_save.clear()
        self._state = replace(self._state, design=edit.design)
        self._opener.show(edit.source)
        self._show_design(notes, edit.layer)
        self._go(self._state)

    def _record(
        self, design: Design, notes: Sequence[str] = (), source: Source | None = None
    ) -> None:
        now = _Edit(self._state.design, self._editor.layer, self._opener.source)
        if design != now.design:
            self._done.append(now)
            self._undone.clear()
        self._change(_Edit(design, now.layer, source or now.source._replace(offer=None)), notes)

    def _travel(self, source: deque[_Edit], target: deque[_Edit]) -> None:
        if source:
            edit = source.pop()
            target.append(_Edit(self._state.design, edit.layer, self._opener.source))
            self._change(edit)

    def _edit(self, design: Design) -> None:
        self._record(replace(design, name=design.name.removesuffix(", edited") + ", edited"))

    def _weigh(self, typed: str) -> None:
        self._record(self._state.design.with_weights(typed))

    def _take(self, carpet: Carpet, source: Source) -> None:
        notes = [*carpet.notes, *filter(None, [carpet.weights_fault])]
        self._record(design_of(carpet), notes, source)

    def _choose_theta(self, typed: str) -> None:
        try:
            state = replace(self._state, theta=typed.strip().replace(",", "."))
        except InputError:
            raise InputError(
                "θ must be a number strictly between 0 and 1, such as 0.27 or 1/3"
            ) from None
        self._go(state)

    def _pin(self) -> None:
        self._go(replace(self._state, pinned=None if self._state.pinned else self._state.design))

    def _notes(self) -> list[str]:
        found = self._state.design.outcome
        if not isinstance(found, Carpet):
            return [f"this is no carpet: {found}"]
        return list(found.notes)

    def _show_design(self, notes: Sequence[str] = (), layer: int | None = None) -> None:
        design, own = self._state.design, self._notes()
        self._editor.show(design, self._editor.layer if layer is None else layer)
        if not (source := self._opener.source).offer:
            self._opener.show(source._replace(offer=offer_for(own, design.build, source)))
        self._say(*notes, *own)
        typed = design.measure
        with suppress(InputError):  # text that cannot be read has no weights
            if any(design.weights):
                typed = ", ".join(weight or "?" for weight in design.weights)
        self._weights.show(typed)

    def _show_state(self) -> None:
        state = self._state
        with self._showing():
            self._tabs.active, self._weighing.visible = state.tab, state.tab == 1
        for chart in self._charts.values():
            chart.unzoom((state.design, state.pinned))
        is_carpet = isinstance(state.design.outcome, Carpet)
        enabled = bool(self._done), bool(self._undone), is_carpet or state.pinned, *[is_carpet] * 3
        for own, is_enabled in zip(self._buttons.values(), enabled, strict=True):
            own.disabled = not is_enabled
        self._buttons["Pin"].label = "Unpin" if state.pinned else "Pin"
        self._picture.show_theta(state.theta, self._refresh().theta)

    def _refresh(self) -> Screen:
        """Show the results that are in. An old result never stays beside a new carpet."""
        state = self._state
        with self._results.asking():
            shown = screen_of(state, self._results)
            files = {key: screen_of(own.state, self._results) for key, own in self._to_save.items()}
        present = [subject for subject in shown.subjects if not subject.is_pinned]
        titles = [state.design.name[:80]] * (not present) + [own.title for own in shown.subjects]
        self._title.text = as_html(" · ".join(titles))
        self._picture.show(shown)
        for panel, chart in self._charts.items():
            chart.layout.visible = (
                bool(shown.lines.get(panel)) if state.tab else panel in shown.lines
            )
            chart.show(shown.lines.get(panel, []))
            chart.mark(shown.theta)
        self._captions.text = html_table(row.cells for row in shown.captions)
        commands = downloads.commands(state, present[0], shown.theta) if present else []
        self._commands.text = "<br>".join(map(as_html, commands))
        for suffix, screen in files.items() if self._results.are_complete else ():
            asked, screen.windows = self._to_save.pop(suffix)
            name = downloads.file_name(asked.design, (asked, screen.windows), suffix)
            self._make(name, partial(_MAKERS[suffix], screen))
        return shown

    def _make(self, name: str, content: Callable[[], bytes]) -> None:
        self._results.workers.files.submit(content, partial(self._deliver, name), lambda: True)

    def _save_carpet(self) -> None:
        design = self._state.design
        self._make(downloads.carpet_name(design), partial(downloads.carpet_file, design))

    def _save(self, suffix: str) -> None:
        self._say(f"the {suffix.upper()} file will be saved once every result is in")
        windows = {panel: chart.window for panel, chart in self._charts.items() if chart.window}
        self._to_save[suffix] = _Request(self._state, windows)
        self._refresh()

    def _deliver(self, name: str, content: bytes | str) -> None:
        def send() -> None:
            if isinstance(content, str):
                self._say(f"there is no {name}: {content}")
            else:
                self._browser.download(name, content)
                self._say(f"saved {name}", *self._notes())

        self._document.add_next_tick_callback(send)
