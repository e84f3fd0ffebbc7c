"""Starting from an example or a file, and rereading a carpet as the library suggests."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from bokeh.models import Button, CustomJS, Select

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.display import printable
from glvar.errors import InputError
from glvar.explorer.files import Upload
from glvar.explorer.widgets import Controls, button, wrapping
from glvar.formats.examples import example_data, examples
from glvar.formats.loading import SUFFIXES, as_carpet
from glvar.formats.schema import from_dict

_CHOOSE = "Built-in examples"
_ADVICE = re.compile(r"--snap (\d[\d.e-]*\d)|--rescale")
_MOST_ENTRIES = 2_000

#: Builds a carpet, with `snap` and `rescale`.
Build = Callable[..., Carpet]


class Source(NamedTuple):
    """Where the carpet came from, and how it could be read again. Undo brings this back too."""

    upload: Upload | None = None  # its entry is the one that the page shows
    entries: tuple[str, ...] = ()
    offer: "Offer | None" = None


class Offer(NamedTuple):
    label: str
    build: Build
    source: Source  # of what it builds


def offer_for(messages: Sequence[str], build: Build, source: Source) -> Offer | None:
    """What a message says that an option of the command line would mend."""
    if (advice := _ADVICE.search(" ".join(messages))) is None:
        return None
    if not advice[1]:
        return Offer("Rescale to the unit square", partial(build, rescale=True), source)
    label = f"Snap each decimal to the simplest fraction within {advice[1]}"
    return Offer(label, partial(build, snap=advice[1]), source)


class Opener(Controls):
    """`take(carpet, source)` makes the page show that carpet, and `say` shows a message."""

    def __init__(self, take: Callable[[Carpet, Source], None], say: Callable[[str], None]) -> None:
        self._take, self._say, self.source = take, say, Source()
        self.examples = Select(
            value=_CHOOSE, options=[_CHOOSE, *examples()], css_classes=["examples"]
        )
        self._on(self.examples, "value", self._open_example)
        self.chooser = Button(label="Open a file")
        settings = {"accept": ",".join(SUFFIXES), "most": limits.EXPLORED_BYTES}
        self.chooser.js_on_click(CustomJS(args=settings, code="glvar.chooseFile(accept, most)"))
        self._entries = Select(title="Entry of the file", visible=False, css_classes=["entries"])
        self._on(self._entries, "value", lambda entry: self._open_entry(self.source, entry or None))
        self._mend = button("", self._accept_offer, "mend", visible=False, align="end")
        self.layout = wrapping(self._entries, self._mend)

    def show(self, source: Source) -> None:
        self.source, entry = source, source.upload and source.upload.entry
        names = enumerate(source.entries, 1)
        options = [(str(n), f"{n}. {printable(name)[:40]}") for n, name in names]
        with self._showing():
            self._entries.options = [("", "None is shown")] * (not entry) + options
            self._entries.update(value=entry or "", visible=len(options) > 1)
        self._mend.update(
            label=source.offer.label if source.offer else "", visible=bool(source.offer)
        )

    def _open(self, build: Build, source: Source) -> None:
        try:
            carpet = build()
            notes = [*carpet.notes, *filter(None, [carpet.weights_fault])]
            self._take(carpet, source._replace(offer=offer_for(notes, build, source)))
        except InputError as refusal:
            self._say(str(refusal))
            left = self.source  # the list goes on naming what is shown
            if source.upload and source.entries is not left.entries:
                left = source._replace(upload=source.upload._replace(entry=None))
            self.show(left._replace(offer=offer_for([str(refusal)], build, source)))

    def _open_example(self, name: str) -> None:
        with self._showing():
            self.examples.value = _CHOOSE
        if name in examples():
            self._open(
                lambda: as_carpet(from_dict({"name": name} | example_data(name)), "explorer"),
                Source(),
            )

    def open_file(self, upload: Upload) -> None:
        """Of several entries the first is opened, and the others are offered."""
        try:
            names = tuple(upload.entries()[:_MOST_ENTRIES])
        except InputError as refusal:
            self._say(str(refusal))
            return
        self._open_entry(Source(upload, names), "1" if len(names) > 1 else None)

    def _open_entry(self, source: Source, entry: str | None) -> None:
        if source.upload:
            upload = source.upload._replace(entry=entry)
            self._open(upload.build, Source(upload, source.entries))

    def _accept_offer(self) -> None:
        if offer := self.source.offer:
            self._open(offer.build, offer.source)
