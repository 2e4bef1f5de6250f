"""A screen: one terminal under curses, from `newterm` to `delscreen`."""

import copy
import os
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from termctl.charset import locale_encoding
from termctl.curses.screen.cells import blank_grid, resized_grid, store
from termctl.curses.screen.driver import Driver
from termctl.curses.screen.interrupts import Interrupts
from termctl.curses.screen.layout import follow_screen
from termctl.curses.screen.modes import PAINTING
from termctl.curses.screen.painter import Painter
from termctl.curses.screen.size import screen_size
from termctl.curses.screen.window import Window
from termctl.keys.codes import KEY_CODES
from termctl.keys.keymap import KeyMap
from termctl.terminfo.entry import Entry
from termctl.tty.reading.reader import escape_delay_from_environment
from termctl.tty.reading.size_watch import SizeWatch
from termctl.tty.restore import handlers
from termctl.tty.restore.stack import IDLE, ModeStack
from termctl.tty.state import driver_modes
from termctl.tty.state.emulator_modes import KEYPAD, Mode
from termctl.tty.system import signals
from termctl.tty.system.device import Device, wait

KEY_RESIZE = KEY_CODES["KEY_RESIZE"]


@dataclass
class Setup:
    """The options that are chosen before a screen is created."""

    use_env: bool = True
    use_tioctl: bool = False
    filter: bool = False
    extended_names: bool = True
    prefer_extended: bool = False
    escape_delay: int = 1000
    inline_rows: int = 0  # if not 0, use only this many lines, from the cursor downwards


def _without(entry: Entry, caps: str) -> Entry:
    entry, dropped = copy.copy(entry), caps.split()
    entry.strings = {cap: string for cap, string in entry.strings.items() if cap not in dropped}
    return entry


def _for_one_line(entry: Entry) -> Entry:
    entry = _without(entry, "clear cud1 cud cup cuu1 cuu vpa home")
    if "bce" in entry.flags:
        entry = _without(entry, "ed")
    if "cr" in entry.strings:
        entry.strings["home"] = entry.strings["cr"]
    return entry


class Screen:
    """One terminal under curses, like `SCREEN` in C.

    Get one from `newterm`, and pass it to `set_term` or `delscreen`. Its constructor, attributes and methods
    are not public.
    """

    def __init__(self, entry: Entry, device: Device, typeahead_fd: int, setup: Setup) -> None:
        if setup.filter:
            entry = _for_one_line(entry)
        elif setup.inline_rows:
            entry = _without(entry, "clear cup smcup rmcup")
        self.entry = entry
        self.device = device
        self.setup = replace(setup)
        self.encoding = locale_encoding()
        self.stack = ModeStack(device, entry, restores_all=True)
        self.driver = Driver(self.stack) if device.control is not None else None
        self.keymap = KeyMap(entry, prefer_extended=setup.prefer_extended)
        self.painter = Painter(entry, device, self.encoding, self.driver.baud if self.driver else 0)

        self.echo = self.nl = True
        self.meta = not self.driver or driver_modes.has_meta(self.driver.shell)
        self.legacy_coding = 0
        self.typeahead_fd = typeahead_fd
        delay = escape_delay_from_environment()
        self.escape_delay = setup.escape_delay if delay is None else delay

        # Input waits in three places on its way to getch. `unmatched` has bytes not yet matched to a key,
        # `line` has the unfinished line of cooked mode, and `ready` has codes to return as they are.
        self.unmatched = bytearray()
        self.line: list[tuple[list[int], int]] = []  # each character's codes, and the cells of its echo
        self.ready: deque[int] = deque()  # from `ungetch`, or from a finished line
        self.interrupts = Interrupts()  # a signal key discards `line`
        self._resize_mark: int | None = None  # how many bytes come before the KEY_RESIZE that is waiting
        self._bytes_before_sigwinch: int | None = None

        self.is_ended = False
        self.is_postponed = False
        self.cursor_visibility = 1
        self._program_modes: dict[Mode, int] = {}  # what `enter_program_mode` brings back
        self.size_watch = SizeWatch(self.stack)
        self._resume_count = 0
        self.rows, self.columns = self._measure()
        self._wanted = blank_grid(self.rows, self.columns)
        self._cursor = 0, 0
        self.windows: set[Window] = set()
        self.stdscr = self.adopt(Window(self.rows, self.columns))

    def start(self) -> None:
        with signals.Deferred():
            self._handle_signals()
            if self.driver:
                self.driver.cbreak()

    def _handle_signals(self) -> None:
        handlers.register(self.stack)
        if self._note_resize not in handlers.resize_listeners:
            handlers.resize_listeners.append(self._note_resize)

    def _note_resize(self) -> None:
        """Record how many input bytes came before a resize, so that KEY_RESIZE is returned after them."""
        if self._bytes_before_sigwinch is None:
            self._bytes_before_sigwinch = self.device.bytes_read + self.device.bytes_waiting()

    def adopt(self, window: Window) -> Window:
        self.windows.add(window)
        return window

    def switch(self, mode: Mode, on: bool) -> None:
        """Turn the terminal's keypad or meta mode on or off, even after `endwin`."""
        self._program_modes[mode] = on
        # As in ncurses, assume at first that the keypad mode is off and that the meta mode is unknown.
        if on != self.stack.wanted.emulator.get(mode, False if mode is KEYPAD else None):
            self._set(mode, on)

    def keep_mode(self, mode: Mode, value: int | None) -> None:
        """Set a mode now, and again each time curses resumes. A value of None undoes and forgets the mode."""
        if value is None:
            self._program_modes.pop(mode, None)
            self._take_back(mode)
            return
        self._program_modes[mode] = value
        if not self.is_ended:
            self._set(mode, value)

    def _set(self, mode: Mode, value: int) -> None:
        self.stack.change(lambda state: state.with_modes({mode: value}))
        # Undoing this may also turn off a mode that an outer `termctl hold` set, so resend those at the end.
        self.stack.expect_leftovers(of_a_crash=False)

    def _take_back(self, mode: Mode) -> None:
        if self.stack.phase != IDLE:
            self.stack.change(lambda state: state.with_modes_of(self.stack.original, [mode]))

    @property
    def _is_painting(self) -> bool:
        return PAINTING in self.stack.wanted.emulator

    def alert(self, *caps: str) -> bool:
        """Send the first of these capabilities that the terminal has. Return False if it has none."""
        return any(map(self.painter.send_now, caps))

    @contextmanager
    def reading_a_line(self) -> Iterator[None]:
        """A block in which keys come at once and unechoed, whatever the program's own modes are."""
        echo, self.echo = self.echo, False
        try:
            if self.driver:
                with self.driver.single_keys():
                    yield
            else:
                yield
        finally:
            self.echo = echo

    def end(self) -> None:
        try:
            self.finish_update()
        finally:
            self.stack.end()
            self.interrupts.stop_listening()
            if self._note_resize in handlers.resize_listeners:
                handlers.resize_listeners.remove(self._note_resize)
        self.is_ended = True

    def close(self) -> None:
        self.is_postponed = False
        self.end()
        self.stack.close()
        self.windows.clear()

    def leave_program_mode(self) -> None:
        self._take_back(KEYPAD)
        if self.driver:
            self.driver.apply(self.driver.shell)

    def enter_program_mode(self) -> None:
        self._handle_signals()
        if self.driver:
            self.driver.restore(self.driver.program)
        for mode, value in self._program_modes.items():
            if value or mode is not KEYPAD:
                self._set(mode, value)

    def follow_size(self) -> None:
        """After a SIGWINCH, resize, and have KEY_RESIZE follow the keys that were typed before it."""
        if self.size_watch.has_changed():
            self._follow_terminal()

    def is_resize_due(self) -> bool:
        if self._resize_mark is None:
            return False
        return self.device.bytes_read >= self._resize_mark or not self.device.has_input()

    def take_due_resize(self) -> bool:
        is_due = self.is_resize_due()
        if is_due:
            self._resize_mark = None
        return is_due

    def set_size(self, rows: int, columns: int) -> None:
        old_size = self.rows, self.columns
        if (rows, columns) == old_size:
            return
        self.rows, self.columns = rows, columns
        self._wanted = resized_grid(self._wanted, rows, columns)
        follow_screen(self.windows, old_size, (rows, columns))
        if self._is_painting and self.stack.is_active:
            self._set(PAINTING, rows)
        self.painter.forget()

    def show(self, window: Window) -> None:
        """Refresh a window, unless it is a pad."""
        if not window.is_pad:
            self.stage_window(window)
            self.update()

    def stage(self, window: Window, y: int, start: int, stop: int, at: tuple[int, int]) -> None:
        """Copy a part of a window's line to the place `at`, for the next update."""
        if 0 <= at[0] < self.rows and 0 <= at[1] < self.columns:
            store(self._wanted[at[0]], at[1], window.line(y)[start:stop][: self.columns - at[1]])

    def stage_window(self, window: Window) -> None:
        window.take_changes_of_ancestors()
        for y, (start, stop) in window.changes.items():
            self.stage(window, y, start, stop, (window.top + y, window.left + start))
        self.finish_staging(window, (window.top + window.y, window.left + window.x))

    def finish_staging(self, window: Window, cursor: tuple[int, int] | None) -> None:
        if cursor:
            self._cursor = cursor
        if window.clears_screen:
            self.painter.forget()
        window.changes, window.has_moved, window.clears_screen = {}, False, False

    def update(self) -> None:
        """Paint the staged changes. Stop early if input is waiting, unless the last update also did so."""
        if self.is_ended:
            self.enter_program_mode()
            self.is_ended = False
            if self._measure() != (self.rows, self.columns):  # resized while we had no SIGWINCH handler
                self.size_watch.has_changed()
                self._follow_terminal()
        self.follow_size()
        if not self._is_painting or self._resume_count != self.stack.resume_count:
            self.painter.forget()
        if self.stack.wanted.value(PAINTING) != self.rows and not self.stack.is_away:
            self._set(PAINTING, self.rows)
        self._resume_count = self.stack.resume_count
        cursor = min(self._cursor[0], self.rows - 1), min(self._cursor[1], self.columns - 1)
        should_stop = (lambda: False) if self.is_postponed else self._has_typeahead
        self.is_postponed = not self.painter.paint(self._wanted, cursor, should_stop)

    def finish_update(self) -> None:
        if self.is_postponed:
            self.catch_up()

    def catch_up(self) -> None:
        """Before waiting for a key: finish a postponed update, or repaint after a stop."""
        is_stale = self.is_postponed or self._resume_count != self.stack.resume_count
        if is_stale and self._is_painting and not self.stack.is_away:
            self.update()

    def _has_typeahead(self) -> bool:
        return os.isatty(self.typeahead_fd) and bool(wait([self.typeahead_fd], 0))

    def _measure(self) -> tuple[int, int]:
        setup = self.setup
        rows, columns = screen_size(
            self.entry, self.device, use_env=setup.use_env, use_tioctl=setup.use_tioctl
        )
        return 1 if setup.filter else min(setup.inline_rows or rows, rows), columns

    def _follow_terminal(self) -> None:
        self.set_size(*self._measure())
        if self._resize_mark is None:
            self._note_resize()
            self._resize_mark, self._bytes_before_sigwinch = self._bytes_before_sigwinch, None
