"""Group the terminal's bytes into units. A unit is what one read returns: a character or a function key."""

import codecs
import time
from collections.abc import Callable

from termctl.curses.input.mouse_queue import KEY_MOUSE, mouse_of
from termctl.curses.screen.screen import KEY_RESIZE, Screen
from termctl.curses.screen.window import Window
from termctl.keys.events import Event, MouseEvent
from termctl.tty.reading.reader import SEQUENCE_DELAY

Unit = list[int]  # the codes of one character, or one function key. Empty means ERR

_SGR_REPORT = b"\x1b[<"
_LONGEST_REPORT = 32


def is_function_key(code: int) -> bool:
    return code > 0xFF


def text_of(unit: Unit, encoding: str) -> str | None:
    """Decode a unit. Return "" if it is an incomplete character, and None if it is not valid text."""
    try:
        return codecs.getincrementaldecoder(encoding)().decode(bytes(unit))
    except ValueError:
        return None


def continues(unit: Unit, code: int, encoding: str) -> bool:
    return text_of(unit, encoding) == "" and text_of([*unit, code], encoding) is not None


class InputQueue:
    """Reads units for one window, under that window's timeout and keypad setting.

    `read` must not block. It returns the bytes read, None if nothing is waiting, or b"" at the end of the
    file.
    """

    def __init__(
        self, window: Window, screen: Screen, read: Callable[[], bytes | None] | None = None
    ) -> None:
        self._window = window
        self._screen = screen
        # Read one byte at a time, so that later input stays in the terminal for whoever reads next.
        self._read = read or (lambda: screen.device.read(1))
        halfdelay = screen.driver.halfdelay if screen.driver else 0
        milliseconds = halfdelay * 100 or window.delay
        self._delay = None if milliseconds < 0 else milliseconds / 1000

    def next_unit(self, *, whole_character: bool) -> Unit:
        while self._has_input(self._delay):
            unit = [self._match()]
            if unit == [KEY_MOUSE] and mouse_of(self._screen).is_active:
                if self._gather_gesture():
                    return unit
            else:
                return self._completed(unit) if whole_character else unit
        return [KEY_RESIZE] if self._screen.take_due_resize() else []

    def _has_input(self, delay: float | None) -> bool:
        """Wait for a byte. Stop waiting if a KEY_RESIZE is due, because that must be returned first."""
        return bool(self._screen.unmatched) or self._take_byte(delay, until_resize=True)

    def _completed(self, unit: Unit) -> Unit:
        unmatched, encoding = self._screen.unmatched, self._screen.encoding
        while text_of(unit, encoding) == "":
            if not unmatched and not self._take_byte(self._delay):
                unmatched[:0] = unit  # the rest may yet come
                return []
            if not continues(unit, unmatched[0], encoding):
                break
            unit.append(unmatched.pop(0))
        return unit

    def _match(self) -> int:
        """Take a function key, or else one byte, off the front of the unmatched input."""
        code, length = self._function_key()
        unmatched = self._screen.unmatched
        if code == KEY_MOUSE and mouse_of(self._screen).is_active:
            return code  # the whole report is taken later
        if not code:
            code, length = unmatched[0] if self._screen.meta else unmatched[0] & 0x7F, 1
        del unmatched[:length]
        return code

    def _function_key(self) -> tuple[int, int]:
        """Return the code and length of the function key that starts the unmatched input, or (0, 0)."""
        screen = self._screen
        if not self._window.uses_keypad:
            return 0, 0
        escape_delay = None if self._window.waits_for_sequences else screen.escape_delay / 1000
        while (found := screen.keymap.match(screen.unmatched)) is None and self._take_byte(escape_delay):
            pass
        return found or (0, 0)

    def _gather_gesture(self) -> bool:
        """Read mouse reports while they may still make a click. Return True if an event was queued."""
        mouse = mouse_of(self._screen)
        while True:
            report = self._take_report()
            if report and mouse.add(report):
                return mouse.end_gesture()
            if not self._has_input(mouse.interval / 1000) or self._function_key()[0] != KEY_MOUSE:
                return mouse.end_gesture()

    def _take_report(self) -> MouseEvent | None:
        unmatched, decoder = self._screen.unmatched, mouse_of(self._screen).decoder
        events: list[Event] = []
        while not events and (unmatched or self._take_byte(SEQUENCE_DELAY)):
            if unmatched.startswith(_SGR_REPORT):
                self._take_numbers()
            events = decoder.feed(bytes(unmatched))
            unmatched.clear()
        events += decoder.flush()
        # A broken report ends at the byte that does not belong to it.
        unmatched += b"".join(event.raw for event in events[1:])
        return events[0] if events and isinstance(events[0], MouseEvent) else None

    def _take_numbers(self) -> None:
        """Read the waiting part of an SGR mouse report, because the decoder is much faster on one piece."""
        unmatched = self._screen.unmatched
        while (
            unmatched[-1] in b"<0123456789;" and len(unmatched) < _LONGEST_REPORT and (data := self._read())
        ):
            unmatched += data

    def _take_byte(self, delay: float | None, *, until_resize: bool = False) -> bool:
        screen = self._screen
        # The rest of a key has usually arrived already, so try to read it before setting up a wait.
        if not until_resize and (data := self._read()) is not None:
            screen.unmatched += data
            return bool(data)
        deadline = None if delay is None else time.monotonic() + delay
        while True:
            screen.follow_size()
            if until_resize and (screen.is_resize_due() or screen.ready):
                return False
            if (data := self._read()) is not None:
                screen.unmatched += data
                return bool(data)
            screen.catch_up()
            remaining = None if deadline is None else deadline - time.monotonic()
            if remaining is not None and remaining <= 0:
                return False
            screen.stack.wait([screen.device.input], screen.size_watch.shorten(remaining))
