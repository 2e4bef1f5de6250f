"""Reading one line. The command, the helper of a hold and Python's `read_line` all run this."""

from __future__ import annotations

import os
import time

from termctl.errors import UsageError, quoted
from termctl.keys import line as editing
from termctl.keys.events import Event
from termctl.keys.line import MAX_LENGTH, Line
from termctl.keys.line_view import LineView
from termctl.keys.prompt import without_styles
from termctl.keys.width import text_width
from termctl.tty.reading import questions, signal_keys
from termctl.tty.reading.console import Console
from termctl.tty.state import State, driver_modes
from termctl.tty.state.emulator_modes import REPORTS, speaks_ansi
from termctl.tty.system.signals import signal

_ENTER = ("enter", "ctrl+m", "ctrl+j")
_LEAST_ROOM = 10


class LineRequest:
    """`prompt` is safe to send. A `hidden` line has an empty mask."""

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
        self.value = editing.as_one_line(value)
        self.default = default
        self.mask = mask = "" if hidden else mask
        self.timeout = timeout
        self.max_length = MAX_LENGTH if max_length is None else max_length
        if mask and not (
            mask.isprintable() and text_width(mask) and editing.first_character(mask) == len(mask)
        ):
            raise UsageError(f"the mask {quoted(mask)} is not one character; give one such as *")
        if not 1 <= self.max_length <= MAX_LENGTH:
            raise UsageError(f"the longest line is from 1 to {MAX_LENGTH} characters, not {self.max_length}")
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

        # A key typed before this call met a driver that turns CR into LF.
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
        self._line = Line(request.value)
        self._typed: list[str] = []  # a burst of text goes in at once, so that its time is in proportion
        self._view = LineView(request.mask)
        self._resume_count = console.stack.resume_count
        self._has_measured = False
        self._resize: list[Event] = []

    def run(self) -> str | None:
        reader = self._console.reader
        others = reader.before_waiting
        self._begin(self._request.prompt)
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
        deadline = None if request.timeout is None else time.monotonic() + request.timeout
        while event := console.read_event(None if deadline is None else max(deadline - time.monotonic(), 0)):
            text = editing.text_of(event)
            if text and not (len(event.raw) == 1 and event.raw[0] in (erase, kill)):
                self._typed.append(text)
            else:
                self._take_typed()
                name = editing.key_name(event)
                if name in _ENTER:
                    return self._line.text or request.default or ""
                if name == "escape" or (name == "ctrl+d" and not self._line.text):
                    return None
                if name == "ctrl+c":
                    _interrupt(console)
                if event.type == "resize":
                    self._resize = [event]
                self._line = editing.edit(
                    self._line, event, erase=erase, kill=kill, max_length=request.max_length
                )
            if not console.has_input():
                self._follow_window()
        return request.default

    def _take_typed(self) -> None:
        text = "".join(self._typed)
        self._typed.clear()
        if len(self._line.before) + len(self._line.after) + len(text) > self._request.max_length:
            self._write("\a")
        self._line = editing.insert(self._line, text, self._request.max_length)

    def _columns(self) -> int:
        return self._console.device.size()[1] or 80

    def _begin(self, prompt: str) -> None:
        """Write the prompt, taking the cursor to be at the left edge until we know better."""
        self._width = self._columns()
        self._prompt_width = text_width(without_styles(prompt).rpartition("\n")[2])
        self._indent = self._prompt_width % self._width
        self._view.forget()
        self._write(prompt)
        if self._prompt_width and (
            self._indent == 0 or self._width - self._indent < min(_LEAST_ROOM, self._width // 2)
        ):
            self._write("\r\n")
            self._prompt_width += -self._prompt_width % self._width
            self._indent = 0

    def _draw(self) -> None:
        stack = self._console.stack
        self._take_typed()
        if stack.is_away:
            return
        if self._resume_count != stack.resume_count:  # the shell has written since
            self._resume_count = stack.resume_count
            self._begin_again(0)
        if self._columns() == self._width:
            self._write(self._view.draw(self._line, max(self._width - self._indent - 1, 1)))

    def _begin_again(self, rows_up: int) -> None:
        if speaks_ansi(self._console.entry):
            self._write("\x1b[A" * rows_up + "\r\x1b[J")
        else:
            self._write("\r\n")
        self._begin(self._request.prompt.rpartition("\n")[2])

    def _follow_window(self) -> None:
        """Asking where the cursor is takes in what is typed meanwhile, so it is done only when it matters."""
        self._take_typed()
        cursor, width = self._indent + self._view.cursor, self._columns()
        if width != self._width:
            from_start = max(self._prompt_width, self._indent) + self._view.cursor
            position = questions.cursor(self._console, None) if from_start >= width else None
            # Some terminals wrap the row anew, and others cut it.
            was_wrapped = position is not None and position[1] != width
            self._begin_again(from_start // width if was_wrapped else from_start // self._width)
        elif not self._has_measured and self._view.cursor >= _LEAST_ROOM and cursor >= width // 4:
            self._has_measured = True  # the caller may have written something before the prompt
            if position := questions.cursor(self._console, None):
                self._indent = max(position[1] - 1 - self._view.cursor, 0)

    def _write(self, text: str) -> None:
        if text:
            self._console.device.write(text.encode(self._console.encoding, "replace"))
