"""Print events in the format that was asked for."""

from __future__ import annotations

import os

from termctl.cli import output
from termctl.cli.spec import Call
from termctl.keys.events import Event
from termctl.terminfo.entry import Entry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

_MAX_CACHED_LINES = 2048
_MAX_CACHED_BYTES = 16


def stream_format(call: Call) -> str:
    return str(call["format"] or ("table" if os.isatty(output.STDOUT) else "tsv"))


class Printer:
    """It imports only what its format needs: a plain `read-key` needs nothing."""

    def __init__(
        self, format: str, entry: Entry, *, keypad: bool, bind: str | None, timed: bool = False
    ) -> None:
        self.format = format
        self.table = self._binder = None
        self._lines: dict[bytes, tuple[Event, bytes]] = {}
        if format != "name":
            from termctl.keys.curses_view import CursesView

            self._view = CursesView(entry, output.ENCODING, keypad=keypad)
        if format == "table":
            from termctl.cli.table import Table

            self.table = Table(self._view, timed=timed)
        if bind:
            from termctl.cli.bindings import Binder

            self._binder = Binder(bind, entry)

    def print(self, event: Event) -> None:
        # The decoder hands out the same object each time that a key is pressed.
        cached = self._lines.get(event.raw) if len(event.raw) <= _MAX_CACHED_BYTES else None
        if cached and cached[0] is event:
            output.write(cached[1])
        elif self.table or len(event.raw) > _MAX_CACHED_BYTES:
            self.print_with(event)
        else:
            if len(self._lines) == _MAX_CACHED_LINES:
                self._lines.clear()
            line = output.encode("".join(self._pieces(event, {})))
            self._lines[event.raw] = event, line
            output.write(line)

    def print_all(self, events: Iterable[Event]) -> None:
        for event in events:
            self.print(event)

    def print_with(self, event: Event, **extra_json: object) -> None:
        for piece in self._pieces(event, extra_json):
            output.write(output.encode(piece))

    def _pieces(self, event: Event, extra_json: dict[str, object]) -> Iterator[str]:
        bindings = self._binder.lines(event) if self._binder else []
        if self.table:
            yield self.table.row(event)
        elif self.format == "name":
            yield event.name + "\n"
        else:
            from termctl.cli import formats

            if self.format == "json":
                yield from formats.json_line(
                    event, self._view, extra_json | ({"bind": bindings} if self._binder else {})
                )
                return
            yield from formats.plain_line(self.format, event, self._view)
        for binding in bindings:
            yield f"{'  ' if self.table else ''}{binding}\n"
