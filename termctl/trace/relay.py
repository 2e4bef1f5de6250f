"""Pass bytes between the terminal and a program on a pty of its own, and let an observer see them."""

import os
import signal
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from termctl.errors import TerminalError
from termctl.keys.encoder import bytes_sent
from termctl.keys.names import Chord
from termctl.terminfo.entry import Entry
from termctl.trace import stand_in
from termctl.trace.observer import Observer
from termctl.trace.program import Program
from termctl.tty.reading.console import Console
from termctl.tty.restore import handlers
from termctl.tty.state import driver_modes
from termctl.tty.state.settings import Settings
from termctl.tty.system import processes, signals
from termctl.tty.system.device import wait

LOOK_SECONDS = 0.02  # between two looks at the driver, when nothing passes
_QUIET_SECONDS = 0.3
_SILENT_START_SECONDS = 1.5  # a program that has shown no sign of life may still be loading
_PATIENCE_SECONDS = 10
_DRAIN_SECONDS = 1
_READ_SIZE = 4096
_REPORTS = {"protocol", "mouse", "focus", "theme-reports", "resize-reports", "win32-input"}


@dataclass(frozen=True)
class Outcome:
    status: int  # negative for a signal
    left: dict[str, str]
    was_given_up: bool  # it went on waiting after the last key, with nobody to press another


def _untouched(settings: Settings) -> Settings:
    """The program's own pty does all that the driver would."""
    return driver_modes.raw(settings).turn("ECHO ECHONL OPOST IUCLC", False)


class Relay:
    """With no `console` there is no terminal: the output goes to `copy`, and we answer the queries.

    `tick` is called with the time on each turn, and each of `presses` is sent once the program is quiet.
    """

    def __init__(
        self,
        console: Console | None,
        entry: Entry,
        observer: Observer,
        *,
        copy: Callable[[bytes], None] = lambda data: None,
        tick: Callable[[float], None] = lambda time: None,
        presses: Sequence[Chord] = (),
        typed_ahead: bytes = b"",
    ) -> None:
        self._console = console
        self._entry = entry
        self._observer = observer
        self._copy = copy
        self._tick = tick
        self._presses = list(presses)
        self._has_pressed = self._was_given_up = self._is_hung_up = False
        self._unsent = typed_ahead
        self._quiet_since = _SILENT_START_SECONDS
        self._own_signals: list[int] = []  # those that we sent to our job, and that the program has had

    def run(self, command: list[str]) -> Outcome:
        self._start = time.monotonic()
        # A Ctrl-C that the program outlives must not end us in its place, so the terminal goes back in here.
        self._waker = signals.waker()
        try:
            settings = self._take_terminal()
            with signals.Collected() as arrived:
                self._program = self._start_program(command, settings)
                self._observer.begin(self._program.first_settings)
                while self._program.status is None:
                    self._turn(arrived)
                return self._finish(self._program.status)
        finally:
            if self._console:
                self._console.stack.end()

    def _now(self) -> float:
        return time.monotonic() - self._start

    def _take_terminal(self) -> Settings | None:
        if self._console is None:
            return None
        settings = self._console.device.settings()
        self._console.change_driver(_untouched)
        return settings

    def _start_program(self, command: list[str], settings: Settings | None) -> Program:
        console = self._console
        if console is None:
            return Program(command, None, stand_in.WINDOW, (0, 1, 2), self._name_terminal)
        program = Program(command, settings, console.device.window(), console.device.standard_streams())
        console.stack.expect_leftovers(of_a_crash=True)  # if we are killed
        return program

    def _name_terminal(self) -> None:
        os.environ.setdefault("TERM", "xterm-256color")

    def _turn(self, arrived: list[int]) -> None:
        program, console = self._program, self._console
        while arrived:
            self._take_signal(arrived.pop(0))
        readers = [program.news, self._waker.fd]
        if not self._is_hung_up:
            readers.append(program.master)
            if console:
                console.stack.check()
                if not console.stack.is_away and not self._unsent:
                    readers.append(console.device.input)
        ready = wait(readers, LOOK_SECONDS)
        if self._waker.fd in ready:
            self._waker.clear()
        try:
            if not self._is_hung_up:
                self._transfer(ready)
        except TerminalError:
            self._hang_up()
        if program.news in ready and (number := program.take_news()):
            self._stop(number)
        now = self._now()
        self._observer.tick(now)
        self._tick(now)

    def _transfer(self, ready: list[int]) -> None:
        self._look()
        if self._program.master in ready:
            self._pass_output()
        if self._console and self._console.device.input in ready:
            data = self._console.device.read(_READ_SIZE)
            if data == b"":
                self._console.device.require_connected()
            self._signal_our_job(data or b"")
            self._type(data or b"")
        elif self._unsent:
            self._type(b"")
        elif self._presses or self._has_pressed:
            self._press_when_quiet()

    def _look(self) -> None:
        if self._observer.driver(self._now(), self._program.device.settings()):
            self._quiet_since = self._now()

    def _pass_output(self) -> bool:
        data = self._program.read()
        if not data:
            return False
        if self._console:
            self._console.device.write(data)
        else:
            self._copy(data)
        self._quiet_since = now = self._now()
        for query in self._observer.output(now, data):
            if self._console is None and len(self._unsent) < _READ_SIZE:
                self._type(stand_in.answer(query, self._observer.state))
        return True

    def _type(self, data: bytes) -> None:
        self._unsent += data
        if self._unsent:
            self._unsent = self._unsent[self._program.write(self._unsent) :]
        if data:
            self._observer.input(self._now(), data)

    def _press_when_quiet(self) -> None:
        quiet_seconds = self._now() - self._quiet_since
        if quiet_seconds < _QUIET_SECONDS:
            return
        if not self._presses:
            if self._console is None and quiet_seconds > _PATIENCE_SECONDS:
                self._was_given_up = True
                self._program.send(signal.SIGKILL, whole_job=True)
            return
        if quiet_seconds < _PATIENCE_SECONDS and processes.is_busy(self._program.pid):
            return
        state = self._observer.state
        chord = self._presses.pop(0)
        self._type(
            bytes_sent(self._entry, chord, state.has_cursor_keypad, state.kitty_flags, state.modify_level)
        )
        self._has_pressed, self._quiet_since = True, self._now()

    def _signal_our_job(self, data: bytes) -> None:
        """Without us, Ctrl-C would also reach the script or the pipeline that the program is a part of."""
        settings = self._observer.settings
        for name in ("intr", "quit"):
            byte = settings.character(name)
            if byte and byte in data and settings.has("ISIG") and self._is_ours_to_signal():
                self._own_signals.append(signals.SIGNAL_KEYS[name])
                os.kill(0, signals.SIGNAL_KEYS[name])

    def _is_ours_to_signal(self) -> bool:
        group = self._console.device.foreground_group() if self._console else None
        return group == os.getpgrp() and self._program.is_in_foreground()

    def _take_signal(self, number: int) -> None:
        if number in self._own_signals:
            self._own_signals.remove(number)
        elif number == signal.SIGWINCH:
            self._resize()
        elif number == signal.SIGCONT:
            if self._console:
                self._console.stack.resume()
            self._resize()
            self._program.send(number, whole_job=True)
        elif number != signal.SIGCHLD:
            self._program.send(number, whole_job=number in signals.STOPS)

    def _resize(self) -> None:
        if self._console is None or self._is_hung_up:
            return
        size = self._console.device.size()
        if size != self._program.device.size() and any(size):
            self._observer.resize(self._now(), *size)
            self._program.set_window(self._console.device.window())

    def _stop(self, number: int) -> None:
        self._drain()
        is_our_job = self._console is not None and self._console.device.foreground_group() == os.getpgrp()
        handlers.stop(number, whole_job=is_our_job)
        self._take_signal(signal.SIGCONT)  # in an orphaned group there was no stop, and no `fg` will come

    def _drain(self) -> None:
        deadline = self._now() + _DRAIN_SECONDS  # something that it started may write for ever
        try:
            while not self._is_hung_up and self._pass_output() and self._now() < deadline:
                pass
            if not self._is_hung_up:
                self._look()
        except TerminalError:
            self._hang_up()

    def _hang_up(self) -> None:
        self._is_hung_up = True
        self._program.hang_up()

    def _finish(self, status: int) -> Outcome:
        self._drain()
        unread = b"" if self._is_hung_up else self._program.take_unread() + self._unsent
        self._program.close()
        if self._console:
            unread += self._give_back(self._console)
        return Outcome(status, self._observer.end(self._now(), status, unread), self._was_given_up)

    def _give_back(self, console: Console) -> bytes:
        """Undo what the program left in the emulator. Return the keys that were among its last reports."""
        state = self._observer.state
        try:
            console.device.write(state.undo(self._entry), urgent=True)
            if _REPORTS & set(state.left_behind()) and not console.stack.is_away:
                console.ask(b"")
        except TerminalError:
            pass  # it has hung up
        console.stack.expect_leftovers(of_a_crash=False)
        console.stack.end()
        return b"".join(event.raw for event in console.take_unread())
