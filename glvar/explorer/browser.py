"""Messages to and from `page.js`."""

import base64
from collections.abc import Callable
from itertools import count
from typing import Any

from bokeh.document import Document
from bokeh.layouts import row
from bokeh.models import CustomJS, Div

from glvar.explorer.files import Upload


class Browser:
    """`visit` gets the address as it loads or changes, and the form of any unapplied text there.

    `open_file` gets a chosen file.
    """

    def __init__(
        self,
        document: Document,
        visit: Callable[[str, str], None],
        open_file: Callable[[Upload], None],
    ) -> None:
        self._visit, self._open_file, self._turns = visit, open_file, count()
        self._inbox, self._address, self._file, self._shown = (Div(visible=False) for _ in range(4))
        self._inbox.on_change("tags", lambda attr, old, new: self._receive(new))
        self._address.js_on_change("tags", CustomJS(code="glvar.address(...cb_obj.tags)"))
        self._file.js_on_change("tags", CustomJS(code="glvar.download(...cb_obj.tags)"))
        self._shown.js_on_change("tags", CustomJS(code="glvar.restore()"))
        start = CustomJS(args={"inbox": self._inbox}, code="glvar.start(inbox)")
        document.js_on_event("document_ready", start)
        document.js_on_event("connection_lost", CustomJS(code="glvar.reconnect()"))
        document.config.update(reconnect_session=False, notify_connection_status=False)
        self.layout = row(self._inbox, self._address, self._file, self._shown, visible=False)

    def _receive(self, message: list[Any]) -> None:
        match message:
            case ["address", str(address), str(form), _]:
                self._visit(address, form)
                self._shown.tags = [next(self._turns)]
            case ["file", str(name), str(content), _]:
                self._open_file(Upload(name, base64.b64decode(content)))

    def set_address(self, address: str) -> None:
        self._address.tags = [address, next(self._turns)]

    def download(self, name: str, content: bytes) -> None:
        self._file.tags = [name, base64.b64encode(content).decode(), next(self._turns)]
