"""A progress bar for the terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

WIDTH = 30
_label: ContextVar[str | None] = ContextVar("progress label", default=None)


class Progress:
    """Counts finished steps, and shows them if it was made inside `showing`."""

    def __init__(self, total: int) -> None:
        self.total, self.done, self.label = total, 0, _label.get()
        self.started, self.drawn = time.monotonic(), 0.0

    def advance(self) -> None:
        self.done += 1
        now = time.monotonic()
        if self.label is not None and (now - self.drawn > 0.1 or self.done == self.total):
            self.drawn, share = now, self.done / self.total
            bar = "#" * round(WIDTH * share)
            line = f"{self.label[:30]} [{bar:<{WIDTH}}] {share:4.0%} {now - self.started:.0f} s"
            print(f"\r{line}\033[K", end="", file=sys.stderr, flush=True)


@contextmanager
def showing(label: str | None) -> Iterator[None]:
    """Show the progress of whatever is computed inside, under `label`; None shows nothing."""
    token = _label.set(label)
    try:
        yield
    finally:
        _label.reset(token)
        if label is not None:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
