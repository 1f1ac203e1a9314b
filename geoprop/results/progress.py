"""A progress bar for the terminal or a notebook."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

WIDTH = 30
PATIENCE = 1.0  # seconds, after which work in a notebook shows its progress unasked
_label: ContextVar[str | None] = ContextVar("progress label", default="")


class Progress:
    """Counts finished steps, and shows them inside `showing`, or if slow in a notebook."""

    def __init__(self, total: int) -> None:
        self.total, self.done, self.label = total, 0, _label.get()
        self.started, self.drawn = time.monotonic(), 0.0
        self.is_unasked = self.label == ""
        if self.is_unasked:
            self.label = "geoprop" if "ipykernel" in sys.modules else None

    def advance(self) -> None:
        self.done += 1
        now = time.monotonic()
        if self.label is None or (self.is_unasked and now - self.started < PATIENCE):
            return
        if now - self.drawn > 0.1 or self.done == self.total:
            self.drawn, share = now, self.done / self.total
            bar = "#" * round(WIDTH * share)
            line = f"{self.label[:30]} [{bar:<{WIDTH}}] {share:4.0%} {now - self.started:.0f} s"
            if self.is_unasked:  # a notebook would show standard error as a fault
                print(f"\r{line}", end="\n" * (self.done == self.total), flush=True)
            else:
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
