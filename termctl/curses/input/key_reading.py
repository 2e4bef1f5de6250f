"""One `getch` on a window: refresh it, read, echo, and in cooked mode collect a line first."""

import os

from termctl.curses.input.queue import InputQueue, Unit, continues, is_function_key
from termctl.curses.screen.driver import Driver
from termctl.curses.screen.screen import KEY_RESIZE, Screen
from termctl.curses.screen.window import Window
from termctl.keys.codes import KEY_CODES
from termctl.tty.state.emulator_modes import KEYPAD

CR, LF = 0x0D, 0x0A
LINE_ENDS = (CR, LF, KEY_CODES["KEY_ENTER"], KEY_CODES["KEY_DOWN"])
_KEY_BACKSPACE = KEY_CODES["KEY_BACKSPACE"]
ERASERS = (_KEY_BACKSPACE, KEY_CODES["KEY_LEFT"])


def read_unit(window: Window, screen: Screen, *, whole_character: bool) -> Unit:
    driver = screen.driver
    screen.follow_size()
    if window.changes or window.has_moved:
        screen.show(window)
    screen.switch(KEYPAD, window.uses_keypad)
    if driver and not driver.is_cbreak:
        if not screen.ready:
            _CookedLine(window, screen, driver).collect()
    else:
        _release_line(screen)
        if not screen.ready and (
            unit := InputQueue(window, screen).next_unit(whole_character=whole_character)
        ):
            _echo(unit, window, screen)
            is_translated = screen.nl and not (driver and driver.is_raw)
            return [LF] if unit == [CR] and is_translated else unit
    unit = [screen.ready.popleft()] if screen.ready else []
    while whole_character and screen.ready and continues(unit, screen.ready[0], screen.encoding):
        unit.append(screen.ready.popleft())
    return unit


def _release_line(screen: Screen) -> None:
    screen.ready.extend(code for unit, _ in screen.line for code in unit)
    screen.line.clear()
    screen.interrupts.stop_listening()


def _echo(unit: Unit, window: Window, screen: Screen) -> int:
    """Write a unit into the window if echo is on. Return how many cells the cursor advanced."""
    if not screen.echo or window.is_pad:
        return 0
    y, x = window.y, window.x
    for code in unit:
        if code == _KEY_BACKSPACE:
            window.add("\b")
        elif not is_function_key(code):
            window.add_byte(code, 0, screen.encoding)
    screen.show(window)
    cells = (window.y - y) * window.columns + window.x - x
    return cells if cells >= 0 else cells + window.columns  # the window scrolled


class _CookedLine:
    """Edits a line in cooked mode in place of the tty driver, so that it can be echoed in the window."""

    def __init__(self, window: Window, screen: Screen, driver: Driver) -> None:
        self._window = window
        self._screen = screen
        self._driver = driver
        self._special = {name: driver.in_force.character(name) for name in "erase kill eof eol eol2".split()}

    def collect(self) -> None:
        """Read until the line ends or the time runs out. A finished line is moved to `screen.ready`."""
        screen = self._screen
        queue = InputQueue(self._window, screen, self._read)
        screen.interrupts.listen()
        try:
            while (unit := queue.next_unit(whole_character=True)) and self._take(unit):
                pass
        finally:
            self._follow_interrupts()
            if not screen.line:
                screen.interrupts.stop_listening()
            # The driver cannot edit bytes that we have read, so it resumes editing only between lines.
            if not (screen.line or screen.unmatched or screen.device.has_input()):
                self._driver.return_editing()

    def _take(self, unit: Unit) -> bool:
        """Handle one typed unit. Return True if `collect` should read another."""
        screen, special, code = self._screen, self._special, unit[0]
        if code == KEY_RESIZE:
            screen.ready.append(code)
            return False
        if code in LINE_ENDS:
            self._add([LF])
        elif code in (special["eol"], special["eol2"]):
            self._add(unit)
        elif code != special["eof"]:
            self._edit(unit)
            return True
        _release_line(screen)
        return False

    def _edit(self, unit: Unit) -> None:
        code = unit[0]
        if code in ERASERS or code == self._special["erase"]:
            self._erase(1)
        elif code == self._special["kill"]:
            self._erase(len(self._screen.line))
        elif number := self._driver.ignored_signal_keys().get(code):
            self._discard()
            if self._screen.device.foreground_group() == os.getpgrp():
                os.kill(0, number)  # we ignore this signal, but other processes in the job might not
        elif not is_function_key(code):
            self._add(unit)

    def _add(self, unit: Unit) -> None:
        self._screen.line.append((unit, _echo(unit, self._window, self._screen)))

    def _erase(self, count: int) -> None:
        line = self._screen.line
        self._window.rub_out(sum(line.pop()[1] for _ in range(min(count, len(line)))))
        self._screen.show(self._window)

    def _discard(self) -> None:
        if self._screen.line and not self._driver.in_force.has("NOFLSH"):
            self._erase(len(self._screen.line))

    def _follow_interrupts(self) -> None:
        """Discard our part of the line if a signal key was pressed, as the driver has discarded its part."""
        if self._screen.interrupts.has_come():
            self._discard()

    def _read(self) -> bytes | None:
        data = self._driver.finished_line()
        if data is None:
            self._driver.borrow_editing()
            data = self._screen.device.read(1)
        self._follow_interrupts()
        return data
