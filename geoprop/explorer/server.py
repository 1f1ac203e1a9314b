"""The server of the live map. It listens on loopback, and answers its own page alone."""

import asyncio
import json
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application, HTTPError, RequestHandler

from geoprop.errors import GeopropError, InputError
from geoprop.explorer.study import Study
from geoprop.explorer.views import Stale, Views
from geoprop.web import page
from geoprop.web.content import outline_content

LOOPBACK = "127.0.0.1"
MOST_REQUEST_BYTES = 2**16


class OwnPageOnly(RequestHandler):
    def set_default_headers(self) -> None:
        self.set_header("Content-Security-Policy", "frame-ancestors 'none'")
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Cache-Control", "no-store")

    def prepare(self) -> None:
        """The host is checked too, since another site's name can be pointed at this machine."""
        ports = [
            f":{self.settings['port']}",
            *[""] * (self.settings["port"] == 80),
        ]  # it is implied
        hosts = [name + port for name in (LOOPBACK, "localhost") for port in ports]
        own = f"http://{self.request.host}"
        if self.request.host not in hosts or self.request.headers.get("Origin", own) != own:
            raise HTTPError(403)


class Page(OwnPageOnly):
    def get(self) -> None:
        self.write(self.settings["page"])


class Answer(OwnPageOnly):
    def initialize(self) -> None:
        self.stale = threading.Event()

    def on_connection_close(self) -> None:
        self.stale.set()

    async def post(self, subject: str) -> None:
        # No other site can send this type without asking first, and nothing here would agree.
        if self.request.headers.get("Content-Type") != "application/json":
            raise HTTPError(415)
        try:
            asked = json.loads(self.request.body)
        except (ValueError, RecursionError):
            asked = None
        if not isinstance(asked, dict):
            raise HTTPError(400)
        self.settings["under_way"].add(self.stale)
        try:
            work = self.settings["worker"].submit(self.answer, subject, asked)
            answer = await asyncio.wrap_future(work)
        except Stale:
            return
        finally:
            self.settings["under_way"].discard(self.stale)
        if isinstance(answer, bytes):
            self.set_header("Content-Type", "image/tiff")
        self.write(answer)

    def answer(self, subject: str, asked: dict[str, Any]) -> Any:
        if self.stale.is_set():
            raise Stale
        try:
            return getattr(self.settings["views"], subject)(asked, self.stale)
        except GeopropError as error:
            return {"error": str(error)}


def live_page(study: Study) -> str:
    data = {"start": study.start(), "outlines": outline_content()}
    figures = {"map": page.map_figure(in_degrees=True), "chart": page.chart_figure("log")}
    return page.page("geoprop", data, Path(__file__).with_name("live.js"), figures, live=True)


async def serve(study: Study, port: int, announce: Callable[[str], None]) -> None:
    """Until it is cancelled. `announce` is given the address once that answers."""
    text, worker = live_page(study), ThreadPoolExecutor(1)
    under_way: set[threading.Event] = set()
    try:
        sockets = bind_sockets(port, LOOPBACK)
    except (OSError, OverflowError) as error:
        raise InputError(
            f"Port {port} cannot be used ({error}). --port 0 picks a free one."
        ) from None
    port = sockets[0].getsockname()[1]
    application = Application(
        [("/", Page), ("/(map|place|geotiff)", Answer)],
        log_function=lambda _: None,
        port=port,
        page=text,
        views=Views(study),
        worker=worker,
        under_way=under_way,
    )
    server = HTTPServer(application, max_body_size=MOST_REQUEST_BYTES)
    server.add_sockets(sockets)
    try:
        announce(f"http://{LOOPBACK}:{port}/")
        await asyncio.Event().wait()
    finally:
        server.stop()
        for stale in under_way:
            stale.set()
        worker.shutdown(cancel_futures=True)
