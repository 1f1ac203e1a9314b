"""Warnings that arise while a lazy result is computed, brought back to its caller once."""

import sys
import threading
import weakref
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from geoprop.errors import InputError, warn

TOPIC = "geoprop-remarks"

Findings = Mapping[str, str]  # a sentence for each check that found something


class Remarks:
    """Tasks report what they find to this. On a worker it is a stand-in that passes it on."""

    _open: ClassVar["weakref.WeakValueDictionary[str, Remarks]"] = weakref.WeakValueDictionary()
    _listening: ClassVar["weakref.WeakSet[Any]"] = weakref.WeakSet()

    def __init__(self, token: str) -> None:
        self.token = token
        self.confirm: Callable[[Findings], Findings] | None = None
        self.found: dict[str, str] = {}
        self.settled: set[str] = set()
        self.lock = threading.RLock()

    @classmethod
    def open(cls, token: str, confirm: Callable[[Findings], Findings]) -> "Remarks":
        """`confirm` judges what one chunk found. Equal calls share a `token`."""
        remarks = cls._open.setdefault(token, cls(token))
        remarks.confirm, remarks.settled = confirm, set()
        return remarks

    @classmethod
    def restore(cls, token: str) -> "Remarks":
        return cls._open.get(token) or cls(token)

    def __reduce__(self) -> tuple[Any, ...]:
        # This may be on its way to a cluster that did not exist when the call was made.
        if self.confirm and "distributed" in sys.modules:
            for client in list(sys.modules["distributed"].Client._instances):
                if client.status == "running" and client not in self._listening:
                    self._listening.add(client)
                    client.subscribe_topic(TOPIC, from_worker)
        return Remarks.restore, (self.token,)

    def __deepcopy__(self, _: Any) -> "Remarks":
        return self

    @property
    def text(self) -> str:
        return " ".join(sentence for _, sentence in sorted(self.found.items()))

    def report(self, findings: Findings) -> None:
        if findings and (self.confirm or not self.pass_on(findings)):
            self.hear(findings)

    def pass_on(self, findings: Findings) -> bool:
        try:
            worker = sys.modules["distributed"].get_worker()
        except (KeyError, ValueError):
            return False
        # The event goes ahead of the task's result, so the caller is warned before they have that.
        worker.log_event(TOPIC, {"token": self.token, "findings": dict(findings)})
        return True

    def hear(self, findings: Findings) -> None:
        with self.lock:
            news = {key: text for key, text in findings.items() if key not in self.settled}
            if not news:
                return
            verdicts = self.confirm(news) if self.confirm else news
            sentences = {k: text for k, text in verdicts.items() if k not in self.settled}
            self.found |= sentences
            self.settled |= {*news, *sentences}
            if sentences:
                warn(" ".join(sentences.values()))


def from_worker(event: tuple[float, Mapping[str, Any]]) -> None:
    remarks = Remarks.restore(event[1]["token"])
    if remarks.confirm:  # or else it is for another client of the cluster
        try:
            remarks.hear(event[1]["findings"])
        except InputError as error:  # nothing can be raised to the caller from this thread
            remarks.settled |= set(event[1]["findings"])
            remarks.found["error"] = str(error)
            warn(str(error))
