"""Reading one line. The command, the helper of a hold and Python's `read_line` all run this."""

from __future__ import annotations

import os
import time

from termctl.errors import UsageError, quoted
from termctl.keys import line as editing
from termctl.keys.events import Event, is_typed
from termctl.keys.line import MAX_LENGTH, Line
from termctl.keys.line_row import LineRow
from termctl.keys.width import text_width
from termctl.tty.reading import signal_keys
from termctl.tty.reading.console import Console
from termctl.tty.state import State, driver_modes
from termctl.tty.state.emulator_modes import REPORTS, speaks_ansi
from termctl.tty.system.signals import signal

_ENTER = ("enter", "ctrl+m", "ctrl+j")
_COMMAND_KEYS = {*_ENTER, "escape", "ctrl+c", "ctrl+l", "ctrl+v", *editing.EDITING_KEYS}


class LineRequest:
    """A request for one line. `prompt` must already be safe to send. `hidden` means an empty mask."""

    def __init__(
        self,
        prompt: str = "",
        *,
        value: str = "",
        default: str | None = None,
        mask: str | None = None,
        hidden: bool = False,
        timeout: float | None = None,
        max_length: int | None = None,
    ) -> None:
        self.prompt = prompt
        self.mask = mask = "" if hidden else mask
        self.is_secret = mask is not None
        self.value = value if self.is_secret else editing.as_one_line(value)
        self.default = default
        self.timeout = timeout
        self.max_length = MAX_LENGTH if max_length is None else max_length
        if mask and not (
            mask.isprintable() and text_width(mask) and editing.first_character(mask) == len(mask)
        ):
            raise UsageError(f"the mask {quoted(mask)} is not one character; give one such as *")
        if not 1 <= self.max_length <= MAX_LENGTH:
            raise UsageError(f"the length limit must be from 1 to {MAX_LENGTH}, not {self.max_length}")
        if len(self.value) > self.max_length:
            raise UsageError(
                f"the value has more than {self.max_length} characters; shorten it, or allow more"
            )

    def within(self, timeout: float | None) -> LineRequest:
        """Give the request the time that is left, after a wait for another thread."""
        self.timeout = timeout
        return self

    def read(self, console: Console) -> str | None:
        """Return None after Escape, Ctrl-D on an empty line, or a timeout with no default."""
        # Pastes are not drained afterwards, as other reports are: that would take what follows the line.
        paste = REPORTS["paste"] if speaks_ansi(console.entry) else {}

        def for_editing(state: State) -> State:
            return state.with_driver(driver_modes.quiet(state.driver)).with_modes(paste)

        # If Enter was typed before this call, the driver has already turned its CR into LF.
        with console.reading(lf_is_enter=True) as layer:
            console.change(for_editing, layer)
            try:
                return _Editing(self, console).run()
            finally:
                console.finish_key()


def _interrupt(console: Console) -> None:
    """Act on a Ctrl-C that the driver let through, unless an outer command has turned the signal keys off."""
    if console.settings.has("ISIG"):  # another key interrupts the job
        os.kill(os.getpid(), signal.SIGINT)
    elif not ((outer := console.outer()) and outer.has_signals_off):
        signal_keys.send(signal.SIGINT, console.device)


class _Editing:
    def __init__(self, request: LineRequest, console: Console) -> None:
        self._request = request
        self._console = console
        self._deadline = None if request.timeout is None else time.monotonic() + request.timeout
        self._line = Line(request.value)
        self._typed: list[str] = []  # inserted in one go, so that a burst of text takes linear time
        self._row = LineRow(
            request.prompt.rpartition("\n")[2],
            request.mask,
            self._columns(),
            is_ansi=speaks_ansi(console.entry),
            backspace_crosses_rows=console.entry.name.startswith(("tmux", "screen")),
        )
        self._resume_count = console.stack.resume_count
        self._resize: list[Event] = []  # for the caller's next read

    def run(self) -> str | None:
        reader = self._console.reader
        others = reader.before_waiting
        first_lines, newline, _ = self._request.prompt.rpartition("\n")
        self._write(first_lines + newline + self._row.begin(self._line))
        reader.before_waiting = self._draw
        try:
            result = self._edit()
        finally:
            reader.before_waiting = others
        self._draw()
        self._write("\r\n")
        reader.put_back(self._resize)
        return result

    def _edit(self) -> str | None:
        request, console = self._request, self._console
        erase, kill = console.settings.character("erase"), console.settings.character("kill")
        while event := self._next_event():
            key = editing.key_name(event, erase=erase, kill=kill)
            if key not in _COMMAND_KEYS:
                self._add_text_of(event, is_exact=request.is_secret)
                continue
            self._take_typed()
            if key in _ENTER:
                return self._line.text or request.default or ""
            if key == "escape" or (key == "ctrl+d" and not self._line.text):
                return None
            if key == "ctrl+c":
                _interrupt(console)
            elif key == "ctrl+l":
                self._write(self._row.refresh())
            elif key == "ctrl+v":
                self._take_next_key_as_text()
            else:
                self._line = editing.edit(self._line, key, request.max_length)
        self._typed.clear()
        self._line = Line(request.default or "")  # the screen must show what the caller gets
        return request.default

    def _next_event(self) -> Event | None:
        """Return None when the time is up."""
        time_left = None if self._deadline is None else max(self._deadline - time.monotonic(), 0)
        event = self._console.read_event(time_left)
        if event and event.type == "resize":
            self._resize = [event]
        return event

    def _add_text_of(self, event: Event, *, is_exact: bool) -> None:
        text = editing.exact_text_of(event, self._console.encoding) if is_exact else editing.text_of(event)
        if text:
            self._typed.append(text)

    def _take_next_key_as_text(self) -> None:
        """Insert the next key as text, after Ctrl-V. Meanwhile the driver lets Ctrl-C and Ctrl-S through."""
        with self._console.reading(lf_is_enter=True) as layer:
            self._console.change_driver(
                lambda driver: driver.turn(driver_modes.SIGNALS_AND_FLOW, False), layer
            )
            while event := self._next_event():
                if is_typed(event):
                    self._add_text_of(event, is_exact=True)
                    return

    def _take_typed(self) -> None:
        if not self._typed:
            return
        text = "".join(self._typed)
        self._typed.clear()
        if len(self._line.before) + len(self._line.after) + len(text) > self._request.max_length:
            self._write("\a")
        self._line = editing.insert(self._line, text, self._request.max_length)

    def _columns(self) -> int:
        return self._console.device.size()[1] or 80

    def _draw(self) -> None:
        stack = self._console.stack
        self._take_typed()
        if stack.is_away:
            return
        if self._resume_count != stack.resume_count:  # the shell has written since
            self._resume_count = stack.resume_count
            self._write(self._row.start_new_row(self._columns()))
        self._write(self._row.draw(self._line, self._columns()))

    def _write(self, text: str) -> None:
        if text:
            self._console.device.write(text.encode(self._console.encoding, "replace"))
