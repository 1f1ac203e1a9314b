"""Headless Chromium, driven as a user would, and `geoprop explore` in a process of its own."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = os.environ.get("GEOPROP_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
NO_BROWSER = "there is no Chromium: install it, or name it in GEOPROP_CHROMIUM"
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        yield browser
        browser.close()


@contextlib.contextmanager
def exploring(*words, cwd=None):
    """The address of `geoprop explore`, which must then stop cleanly at Ctrl+C."""
    command = [sys.executable, "-m", "geoprop", "explore", *map(str, words), "--no-browser"]
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parent.parent)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--port", "0"], cwd=cwd, env=environment, **pipes) as server:
        try:
            address = server.stdout.readline().strip()
            assert address, server.stderr.read()
            yield address
        finally:
            server.send_signal(signal.SIGINT)
            try:
                complaints = server.communicate(timeout=30)[1]
            finally:
                server.kill()
        assert server.returncode == 0 and "Traceback" not in complaints, complaints


class Tab:
    """Notes every error on the console, and every request that leaves the page's own address.

    It takes over a `page` of the browser, since a new one costs more than most tests do.
    """

    def __init__(self, page, address, width=1280, height=800):
        self.page, self.faults, own = page, [], (address, "data:", "blob:")
        self.listeners = {
            "console": lambda m: m.type in ("error", "warning") and self.faults.append(m.text),
            "pageerror": lambda error: self.faults.append(str(error)),
            "dialog": lambda dialog: (self.faults.append("a dialog"), dialog.dismiss()),
            "request": lambda r: r.url.startswith(own) or self.faults.append(r.url),
        }
        for event, listener in self.listeners.items():
            page.on(event, listener)
        page.set_viewport_size({"width": width, "height": height})
        page.goto(address)

    def leave(self):
        """Leave the page blank, with the pointer in its corner."""
        self.page.goto("about:blank")
        self.page.mouse.move(0, 0)
        while self.listeners:
            self.page.remove_listener(*self.listeners.popitem())

    def settle(self, state="ready"):
        """Until the page has been in that state for a few frames, and so has been drawn."""
        frames = "n => new Promise(d => (function f() { n-- ? requestAnimationFrame(f) : d() })())"
        while True:
            self.page.wait_for_selector(f"body[data-state={state}]")
            self.page.evaluate(frames, 5)
            if self.page.get_attribute("body", "data-state") == state:
                return self

    def pixel(self, x, y, plot="map"):
        return self.page.evaluate(
            """([plot, x, y]) => {
                const { frame, node, up = Number } = geoprop[plot];
                const { left, top } = node.getBoundingClientRect();
                return [left + frame.x_scale.compute(x), top + frame.y_scale.compute(up(y))];
            }""",
            [plot, float(x), float(y)],
        )

    def point(self, x, y, plot="map"):
        """The heading of the readout there, and the text of each variable's value and units."""
        self.page.mouse.move(*self.pixel(x, y, plot))
        return self.text("#readout h2"), self.rows()

    def click(self, x, y):
        self.page.mouse.click(*self.pixel(x, y))
        return self.settle()

    def rows(self):
        return self.page.evaluate(
            """() => Object.fromEntries([...document.querySelectorAll("#readout tr")].map(
                (row) => [row.dataset.name, [...row.cells].slice(1).map((td) => td.textContent)]
            ))"""
        )

    def text(self, selector):
        return " ".join(self.page.locator(selector).all_text_contents())

    def download(self, button, folder):
        with self.page.expect_download() as started:
            self.page.click(button)
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path
