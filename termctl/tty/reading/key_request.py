"""Reading one key. The command, the helper of a hold and `termctl.read_key` all run this."""

from __future__ import annotations

import time

from termctl.keys.events import Event, is_named, is_press
from termctl.tty.reading.console import Console
from termctl.tty.reading.setup import Setup
from termctl.tty.restore.stack import Layer
from termctl.tty.state import State
from termctl.tty.state.emulator_modes import REPORTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class KeyRequest:
    """A request for one key. With `accept`, only those keys count.

    Keypad mode is turned on if `needs_keypad` is set, or if this terminal's keys may send nothing without it.
    """

    def __init__(
        self,
        setup: Setup,
        timeout: float | None,
        *,
        prompt: bytes = b"",
        accept: Sequence[str] = (),
        takes_resize: bool = False,
        needs_keypad: bool = False,
    ) -> None:
        self._setup = setup
        self._timeout = timeout
        self._prompt = prompt
        self._accept = accept
        self._takes_resize = takes_resize
        self._needs_keypad = needs_keypad
        self._in_force = State()  # before the last read: a hold may have asked for reports

    def read(self, console: Console) -> Event | None:
        """Enter the modes, return the first event that is wanted, and leave the modes again."""
        needs_keypad = self._needs_keypad or console.keys_need_keypad
        # If Enter was typed before this call, the driver has already turned its CR into LF.
        with console.reading(lf_is_enter=self._setup.mode.line != "raw") as layer:
            self._setup.enter_modes(console, layer, needs_keypad=needs_keypad)
            self._in_force = console.stack.base
            try:
                return self._wait_for_key(console, layer)
            finally:
                console.finish_key()

    def _wait_for_key(self, console: Console, layer: Layer) -> Event | None:
        setup = self._setup
        if self._prompt:
            console.device.write(self._prompt)
        deadline = None if self._timeout is None else time.monotonic() + self._timeout
        wants_reports = setup.has_reports and self._timeout != 0
        while True:
            # Turning reports off later would consume all typeahead. So turn them on only if none waits.
            if wants_reports and not console.has_input():
                setup.enter_reports(console, layer)
                wants_reports = False
            event = console.read_event(None if deadline is None else max(deadline - time.monotonic(), 0))
            if event is None or self._wants(event):
                return event

    def with_unread(self, event: Event | None, unread: list[Event]) -> list[Event]:
        """Return the event, followed by the `unread` events that the caller should see too."""
        if event is None:
            return [one for one in unread if self._wants(one)]
        return [event, *(one for one in unread if not self._is_unasked_report(one))]

    def _wants(self, event: Event) -> bool:
        if event.type == "resize" and self._takes_resize:
            return True
        if self._accept:
            return any(is_named(event, name) for name in self._accept)
        if event.type == "key":
            return is_press(event)  # not the release of the Enter that started us, nor the Ctrl of a chord
        return not self._is_unasked_report(event)

    def _is_unasked_report(self, event: Event) -> bool:
        if event.type in ("mouse", "focus"):
            return event.type not in self._setup.reports and not self._in_force.has(REPORTS[event.type])
        if event.type == "resize":
            return not self._takes_resize
        # No key begins with a private marker, so a report of a kind that we do not know counts too.
        has_marker = event.raw[:3] in (b"\x1b[?", b"\x1b[>", b"\x1b[=", b"\x1b[<")
        return event.type == "reply" or (event.type == "unknown" and has_marker)
