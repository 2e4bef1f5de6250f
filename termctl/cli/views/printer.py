"""Print events in the format that was asked for."""

from __future__ import annotations

from termctl.cli.views import output
from termctl.keys.events import Event
from termctl.terminfo.entry import Entry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from termctl.bindings.binder import Binder

_MAX_CACHED_LINES = 2048
_MAX_CACHED_BYTES = 16


class Printer:
    """Prints events. It imports only the modules that its format needs, so that `read-key` starts quickly."""

    def __init__(
        self, format: str, entry: Entry, *, keypad: bool, binder: Binder | None, timed: bool = False
    ) -> None:
        self.format = format
        self.table = None
        self._binder = binder
        self._lines: dict[bytes, tuple[Event, bytes]] = {}
        if format != "name":
            from termctl.keys.curses_view import CursesView

            self._view = CursesView(entry, output.ENCODING, keypad=keypad)
        if format == "table":
            from termctl.cli.views.table import Table

            self.table = Table(self._view, timed=timed)

    def print(self, event: Event) -> None:
        if self.table or len(event.raw) > _MAX_CACHED_BYTES:
            self.print_with(event)
        else:
            output.write(self.encoded(event))

    def encoded(self, event: Event) -> bytes:
        # The decoder hands out the same object each time that a key is pressed.
        cached = self._lines.get(event.raw)
        if cached and cached[0] is event:
            return cached[1]
        line = output.encode("".join(self._pieces(event, {})))
        if len(self._lines) == _MAX_CACHED_LINES:
            self._lines.clear()
        if len(event.raw) <= _MAX_CACHED_BYTES:
            self._lines[event.raw] = event, line
        return line

    def print_all(self, events: Iterable[Event]) -> None:
        for event in events:
            self.print(event)

    def print_with(self, event: Event, **extra_json: object) -> None:
        if self.table:
            output.write(self.table.row(event))
            for binding in self._binder.lines(event) if self._binder else ():
                output.line(f"  {binding}")
        else:
            for piece in self._pieces(event, extra_json):
                output.write(output.encode(piece))

    def _pieces(self, event: Event, extra_json: dict[str, object]) -> Iterator[str]:
        bindings = self._binder.lines(event) if self._binder else []
        if self.format == "name":
            yield event.name + "\n"
        elif self.format != "bind":
            from termctl.cli.views import formats

            if self.format == "json":
                if self._binder:
                    extra_json = extra_json | {"bind": bindings}
                yield from formats.json_line(event, self._view, extra_json)
                return
            yield from formats.plain_line(self.format, event, self._view)
        for binding in bindings:
            yield binding + "\n"
