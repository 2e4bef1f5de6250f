"""One read on a window: bytes to key codes, codes to characters, and in cooked mode, characters to a line."""

import codecs
import time

from termctl.curses.screen import Screen
from termctl.curses.window import Window
from termctl.keys.codes import KEY_CODES
from termctl.tty import modes
from termctl.tty.reader import SEQUENCE_DELAY

_CR, _LF = 0x0D, 0x0A
_LINE_ENDS = (_CR, _LF, KEY_CODES["KEY_ENTER"], KEY_CODES["KEY_DOWN"])
_KEY_BACKSPACE = KEY_CODES["KEY_BACKSPACE"]
_ERASERS = (_KEY_BACKSPACE, KEY_CODES["KEY_LEFT"])


def is_function_key(code: int) -> bool:
    return code > 0xFF


class InputQueue:
    """A unit is what one call returns: the codes of one character, or one function key. Empty means ERR."""

    def __init__(self, window: Window, screen: Screen) -> None:
        self._window = window
        self._screen = screen
        halfdelay = screen.driver.halfdelay if screen.driver else 0
        milliseconds = halfdelay * 100 or window.delay
        self._delay = None if milliseconds < 0 else milliseconds / 1000

    def read(self, *, whole_character: bool) -> list[int]:
        screen, window, driver = self._screen, self._window, self._screen.driver
        screen.follow_size()
        if window.changes or window.has_moved:
            self._refresh()
        screen.switch("keypad", window.keypad)
        if driver and not driver.is_cbreak:
            if not screen.ready:
                self._read_line()
        else:
            self._release_line()
            if not screen.ready and (unit := self._next_unit(whole_character)):
                self._echo(unit)
                return [_LF] if unit == [_CR] and screen.nl and not (driver and driver.is_raw) else unit
        unit = []
        while screen.ready and (not unit or (whole_character and self._continues(unit, screen.ready[0]))):
            unit.append(screen.ready.popleft())
        return unit

    def _read_line(self) -> None:
        """Collect a line, doing the erasing that the driver would, so that it can be echoed in the window."""
        screen, driver = self._screen, self._screen.driver
        assert driver
        special = {name: driver.in_force.character(name) for name in ("erase", "kill", "eof")}
        before = screen.device.settings()
        driver.apply(modes.unbuffered(driver.in_force))
        try:
            while unit := self._next_unit(whole_character=True):
                code = unit[0]
                if code in _LINE_ENDS or code == special["eof"]:
                    if code != special["eof"]:
                        screen.line.append(([_LF], self._echo([_LF])))
                    self._release_line()
                    return
                if code in _ERASERS or code == special["erase"]:
                    self._erase(1)
                elif code == special["kill"]:
                    self._erase(len(screen.line))
                elif not is_function_key(code):
                    screen.line.append((unit, self._echo(unit)))
        finally:
            driver.apply(before)

    def _release_line(self) -> None:
        self._screen.ready.extend(code for unit, _ in self._screen.line for code in unit)
        self._screen.line.clear()

    def _erase(self, count: int) -> None:
        line = self._screen.line
        self._window.rub_out(sum(line.pop()[1] for _ in range(min(count, len(line)))))
        self._refresh()

    def _echo(self, unit: list[int]) -> int:
        """Write a unit into the window if echo is on, and return how many cells the cursor went on."""
        window = self._window
        if not unit or not self._screen.echo or window.is_pad:
            return 0
        y, x = window.y, window.x
        for code in unit:
            if code == _KEY_BACKSPACE:
                window.add("\b")
            elif not is_function_key(code):
                window.add_byte(code, 0, self._screen.encoding)
        self._refresh()
        cells = (window.y - y) * window.columns + window.x - x
        return cells if cells >= 0 else cells + window.columns  # the window scrolled

    def _refresh(self) -> None:
        if not self._window.is_pad:
            self._screen.stage_window(self._window)
            self._screen.update()

    def _decoded(self, unit: list[int]) -> str | None:
        """Return the unit's text: empty if it is only the start of a character, None if not even that."""
        try:
            return codecs.getincrementaldecoder(self._screen.encoding)().decode(bytes(unit))
        except ValueError:
            return None

    def _continues(self, unit: list[int], code: int) -> bool:
        return self._decoded(unit) == "" and self._decoded([*unit, code]) is not None

    def _next_unit(self, whole_character: bool) -> list[int]:
        unmatched = self._screen.unmatched
        if not unmatched and not self._take_byte(self._delay, until_resize=True):
            return []
        unit = [self._match()]
        while whole_character and self._decoded(unit) == "":
            if not (unmatched or self._take_byte(SEQUENCE_DELAY)) or not self._continues(unit, unmatched[0]):
                break
            unit.append(unmatched.pop(0))
        return unit

    def _match(self) -> int:
        """Take a function key, or else one byte, off the front of the unmatched input."""
        screen, unmatched = self._screen, self._screen.unmatched
        code = length = 0
        if self._window.keypad:
            escape_delay = None if self._window.notimeout else screen.escape_delay / 1000
            while (found := screen.keymap.match(unmatched)) is None and self._take_byte(escape_delay):
                pass
            code, length = found or (0, 0)
        if not code:
            code, length = unmatched[0] if screen.meta else unmatched[0] & 0x7F, 1
        del unmatched[:length]
        return code

    def _take_byte(self, delay: float | None, *, until_resize: bool = False) -> bool:
        """Read one byte, and so never one that is the next reader's."""
        screen = self._screen
        deadline = None if delay is None else time.monotonic() + delay
        while (byte := screen.device.read(1)) is None:
            screen.catch_up()
            screen.follow_size()
            remaining = None if deadline is None else deadline - time.monotonic()
            if (until_resize and screen.ready) or (remaining is not None and remaining <= 0):
                return False
            screen.lease.wait([screen.device.input], screen.size_watch.shorten(remaining))
        screen.unmatched += byte
        return bool(byte)
