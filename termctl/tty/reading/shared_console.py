"""The console of the Python API, which several threads may use at once."""

from __future__ import annotations

import time
from _thread import RLock, get_ident
from collections.abc import Iterator
from contextlib import contextmanager

from termctl.errors import TerminalError
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event
from termctl.tty import system
from termctl.tty.reading.console import Console
from termctl.tty.restore.stack import ModeStack

_LONGEST_WAIT = 86400


class SharedConsole(Console):
    """The stack's lock keeps single steps apart. Here whole reads take turns, and end at `close`."""

    def __init__(self, stack: ModeStack, decoder: Decoder) -> None:
        super().__init__(stack, decoder)
        self._turn = RLock()  # held for the whole of a read, with its waits
        self._borrowers: list[int] = []  # the threads that are inside `released`
        system.tell_of_forks(self)

    @contextmanager
    def turn_to_read(self, timeout: float | None) -> Iterator[bool]:
        """Wait until no other thread is reading. The block is told whether that came about in time."""
        if get_ident() in self._borrowers:  # it would wait for itself
            raise TerminalError("the terminal is released; read from it after that has ended")
        turn = self._turn
        has_turn = turn.acquire(timeout=-1 if timeout is None else min(max(timeout, 0), _LONGEST_WAIT))
        try:
            yield has_turn
        except (OSError, ValueError):  # a signal's handler may have closed the terminal
            self.device.require_open()
            raise
        finally:
            if has_turn:
                turn.release()

    def read_in_turn(self, timeout: float | None) -> Event | None:
        deadline = None if timeout is None else time.monotonic() + timeout
        with self.turn_to_read(timeout) as has_turn, self.reading() as layer:
            if not has_turn:
                return None
            if timeout != 0 and not self.has_input():
                self.take_suspend_key(layer)
            return self.read_event(None if deadline is None else deadline - time.monotonic())

    def poll_event(self) -> Event | None:
        """While another thread is reading, the next event is that thread's."""
        if not self._turn.acquire(blocking=False):
            return None
        try:
            return super().poll_event()
        finally:
            self._turn.release()

    @contextmanager
    def released(self) -> Iterator[None]:
        self.device.require_open()
        self.stack.lend()
        borrowers = self._borrowers
        borrowers.append(borrower := get_ident())
        try:
            yield
        finally:
            borrowers.remove(borrower)
            self.stack.reclaim()

    def close(self) -> None:
        self.reader.cancel()
        with self._turn, self.stack.lock:
            super().close()

    def after_fork(self) -> None:
        """The parent's other threads are not in the child, and the input that it has taken is its own."""
        self._turn, self._borrowers = RLock(), []
        self.reader.take_unread()
