"""Starting from an example or a file, and rereading a carpet as the library suggests."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from bokeh.models import Button, CustomJS, Select

from glvar import limits
from glvar.carpets.carpet import Carpet
from glvar.display import printable
from glvar.errors import InputError
from glvar.explorer.files import Upload
from glvar.explorer.widgets import Controls, button, wrapping
from glvar.formats.examples import example_data, examples
from glvar.formats.loading import SUFFIXES
from glvar.formats.schema import from_dict

_CHOOSE = "Built-in examples"
_ADVICE = re.compile(r"--snap (\d[\d.e-]*\d)|--rescale")
_MOST_ENTRIES = 2_000

#: Builds a carpet, with `snap` and `rescale`.
Build = Callable[..., Carpet]


class Opener(Controls):
    """`take(build)` makes the page show that carpet, and `say` shows a message."""

    def __init__(self, take: Callable[[Build], None], say: Callable[[str], None]) -> None:
        self._take, self._say = take, say
        self._upload: Upload | None = None
        self._mended: Build | None = None
        self.examples = Select(
            value=_CHOOSE, options=[_CHOOSE, *examples()], css_classes=["examples"]
        )
        self._on(self.examples, "value", self._open_example)
        self.chooser = Button(label="Open a file")
        settings = {"accept": ",".join(SUFFIXES), "most": limits.EXPLORED_BYTES}
        self.chooser.js_on_click(CustomJS(args=settings, code="glvar.chooseFile(accept, most)"))
        self._entries = Select(title="Entry of the file", visible=False, css_classes=["entries"])
        self._on(self._entries, "value", self._open_entry)
        self._mend = button("", self._apply_advice, "mend", visible=False, align="end")
        self.layout = wrapping(self._entries, self._mend)

    def _open_example(self, name: str) -> None:
        with self._showing():
            self.examples.value, self._entries.visible = _CHOOSE, False
        if name in examples():
            self._take(lambda: from_dict({"name": name} | example_data(name)))

    def open_file(self, upload: Upload) -> None:
        """Of several entries the first is opened, and the others are offered."""
        try:
            names = upload.entries()[:_MOST_ENTRIES]
        except InputError as refusal:
            self._say(str(refusal))
            return
        self._upload = upload
        options = [(str(n), f"{n}. {printable(name)[:40]}") for n, name in enumerate(names, 1)]
        with self._showing():
            self._entries.update(options=options, value="1", visible=len(names) > 1)
        self._open_entry("1" if len(names) > 1 else None)

    def _open_entry(self, entry: str | None) -> None:
        if self._upload:
            self._take(self._upload._replace(entry=entry).build)

    def advise(self, messages: Sequence[str], build: Build) -> None:
        """Offer what a message says that an option of the command line would mend."""
        advice = _ADVICE.search(" ".join(messages))
        self._mend.visible = advice is not None
        if advice and advice[1]:
            self._mend.label = f"Snap each decimal to the simplest fraction within {advice[1]}"
            self._mended = partial(build, snap=advice[1])
        elif advice:
            self._mend.label = "Rescale to the unit square"
            self._mended = partial(build, rescale=True)

    def _apply_advice(self) -> None:
        if self._mended:
            self._take(self._mended)
