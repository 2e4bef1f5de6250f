"""Fold repeats, so that a long run stays readable."""

from collections.abc import Callable
from dataclasses import replace

from termctl.trace.observer import Record

_HOLD_SECONDS = 1.0  # how long a record waits for more of its kind
_BLINK_SECONDS = 0.25
_CURSOR_CHANGES_SHOWN = 2
_MOST_BYTES = 4096


class Folder:
    """Runs of text and of one key become one record. A cursor that is hidden only to draw is shown once."""

    def __init__(self, emit: Callable[[Record], None]) -> None:
        self._emit = emit
        self._held: Record | None = None
        self._held_since = 0.0
        self._cursor: Record | None = None  # a change that may yet be undone
        self._cursor_changes = 0

    def add(self, record: Record) -> None:
        if (record.type, record.name) == ("mode", "cursor"):
            self._cursor_changes += 1
            if self._cursor_changes > _CURSOR_CHANGES_SHOWN:
                self._cursor = None if self._cursor else record
                return
        self._release_cursor()
        self._fold(record)

    def tick(self, time: float) -> None:
        if self._cursor and time - self._cursor.time >= _BLINK_SECONDS:
            self._release_cursor()
        if self._held and time - self._held_since >= _HOLD_SECONDS:
            self._release()

    def finish(self) -> None:
        self._release_cursor()
        self._release()

    def _fold(self, record: Record) -> None:
        held = self._held
        self._held_since = record.time
        if held and (joined := _joined(held, record)):
            self._held = joined
            return
        self._release()
        if record.type in ("text", "key", "mouse", "query", "reply", "resize"):
            self._held = record
        else:
            self._emit(record)

    def _release_cursor(self) -> None:
        if cursor := self._cursor:
            self._cursor = None
            self._fold(cursor)

    def _release(self) -> None:
        if held := self._held:
            self._held = None
            self._emit(held)


def _joined(first: Record, second: Record) -> Record | None:
    if (first.type, first.name, first.is_unread) != (second.type, second.name, second.is_unread):
        return None
    if first.type == "text":
        has_room = len(first.raw) < _MOST_BYTES
        return (
            replace(first, value=int(first.value or 0) + 1, raw=first.raw + second.raw) if has_room else None
        )
    if first.type == "resize":
        return replace(second, time=first.time, count=first.count + 1)
    return replace(first, count=first.count + 1) if first.raw == second.raw or first.type == "mouse" else None
