"""Serving the page, on loopback and to itself alone."""

import asyncio
import errno
import logging
import re
import socket
import threading
import warnings
import webbrowser
from contextlib import suppress
from importlib.resources import files
from typing import Any

from bokeh.application import Application
from bokeh.application.handlers.function import FunctionHandler
from bokeh.document import Document
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.settings import settings
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.web import RequestHandler

import glvar
from glvar.carpets.carpet import Carpet
from glvar.errors import InputError
from glvar.explorer.design import Design
from glvar.explorer.forms import design_of
from glvar.explorer.page import Page
from glvar.explorer.workers import Worker, Workers

#: Seconds for each worker. Threads share a core, and the picture comes first.
_DELAYS = 0.02, 0.5, 0.0
_ADDRESS = "127.0.0.1"
_LOCAL = re.compile(r"(127\.0\.0\.1|\[::1\]|([\w-]+\.)*localhost)(:\d+)?", re.IGNORECASE)
_A_YEAR = 365 * 24 * 3600  # seconds; Bokeh answers an expired token with a traceback
_SOURCES = "'self' 'unsafe-inline' 'unsafe-eval' data: blob: ws://127.0.0.1:* ws://localhost:*"
_SCRIPT = files("glvar.explorer").joinpath("page.js").read_text("utf-8")
_TEMPLATE = f"""
{{% block preamble %}}
<meta http-equiv="Content-Security-Policy" content="default-src {_SOURCES}">
<meta name="viewport" content="width=device-width">
<script>{{% raw %}}{_SCRIPT}{{% endraw %}}</script>
{{% endblock %}}
{{% block contents %}}
<input type="file" id="file" hidden>
<p id="offline" role="alert" hidden style="position: fixed; inset: 0 0 auto; z-index: 1000;
margin: 0; padding: 14px; background: #ffe9c9; font: 16px sans-serif">
The explorer has stopped. Nothing is lost: run <code>glvar explore</code> again on the same port.
</p>
{{{{ super() }}}}
{{% endblock %}}
"""


class _RefusingHandler(RequestHandler):
    def initialize(self, reason: str) -> None:
        self._why = reason

    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(f"glvar's explorer refused this request: {self._why}.\n")


def _objection(request: HTTPServerRequest) -> str | None:
    """Another site may link to the page. It may not read it, frame it or connect to it."""
    header = request.headers.get
    if not _LOCAL.fullmatch(request.host):
        return (
            "it answers only to the names localhost and 127.0.0.1, on any port. To use it from "
            "another machine, forward its port, as with ssh -L 5006:localhost:5006"
        )
    is_link = request.path == "/" and not request.query and header("Sec-Fetch-Dest") == "document"
    is_own = header("Sec-Fetch-Site", "none") in ("none", "same-origin")
    if header("Origin") not in (None, f"http://{request.host}") or not (is_own or is_link):
        return "it came from another site's page"
    return None


class _OwnPagesOnly(BokehTornado):  # type: ignore[misc]
    """Bokeh checks the origin of a websocket. This checks that of every request, and its host."""

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> Any:
        if reason := _objection(request):
            return self.get_handler_delegate(request, _RefusingHandler, {"reason": reason})
        return super().find_handler(request, **options)


def _is_a_fault(record: logging.LogRecord) -> bool:
    """Ctrl-C cancels the answer to a page's message, and Tornado would print a traceback."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


def serve(carpet: Carpet, port: int, opens_browser: bool) -> None:
    """Until Ctrl-C."""
    start = design_of(carpet)
    try:
        sockets = bind_sockets(port, _ADDRESS)
    except OSError as error:
        why = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        raise InputError(
            f"cannot listen on port {port}: {why}. Choose another with --port; 0 takes a free one"
        ) from None
    for name in "bokeh", "tornado":  # they report each visit and each refusal
        logging.getLogger(name).setLevel(logging.ERROR)
    logging.getLogger("tornado.application").addFilter(_is_a_fault)
    # Bokeh drops what it had yet to send to a page that has closed, and Python would report that.
    warnings.filterwarnings("ignore", "coroutine .* was never awaited", RuntimeWarning)
    workers = Workers(*map(Worker, _DELAYS))
    try:
        with suppress(KeyboardInterrupt):
            glvar.spectrum("plateau", 0.5)  # so that the first click does not wait for cvxpy
            asyncio.run(_run(sockets, start, workers, opens_browser))
    finally:
        for worker in workers:
            worker.close()


async def _run(
    sockets: list[socket.socket], start: Design, workers: Workers, opens_browser: bool
) -> None:
    def fill(document: Document) -> None:
        document.template = _TEMPLATE
        Page(document, start, workers)

    # Values set here outrank the environment, which could name a CDN. `_objection` checks origins.
    settings.resources.set_value("server")
    settings.allowed_ws_origin.set_value(["*"])
    application = _OwnPagesOnly(
        Application(FunctionHandler(fill)), session_token_expiration=_A_YEAR
    )
    http = HTTPServer(application)
    http.add_sockets(sockets)
    server = BaseServer(IOLoop.current(), application, http)
    server.start()
    address = f"http://{_ADDRESS}:{sockets[0].getsockname()[1]}/"
    print(f"The explorer is at {address} until Ctrl-C.", flush=True)
    if opens_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    try:
        await asyncio.Event().wait()
    finally:
        http.stop()
