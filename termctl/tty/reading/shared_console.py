"""The console of the Python API, which several threads may use at once."""

from __future__ import annotations

from _thread import get_ident
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from termctl.errors import TerminalError
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event
from termctl.tty import system
from termctl.tty.reading.console import Console
from termctl.tty.reading.turns import Turns
from termctl.tty.restore.stack import ModeStack

if TYPE_CHECKING:
    from termctl.tty.state.emulator_modes import Values

_Result = TypeVar("_Result")


class SharedConsole(Console):
    """A console on which threads take turns for whole reads. `close` ends a read that is waiting."""

    def __init__(self, stack: ModeStack, decoder: Decoder) -> None:
        super().__init__(stack, decoder)
        self._turns = Turns()
        self._borrowers: list[int] = []  # the threads that are inside `released`
        system.tell_of_forks(self)

    @contextmanager
    def sending_anyway(self, modes: Values) -> Iterator[None]:
        """In this block, send `modes` even if they seem to be on. A child may have turned them off."""
        with self.stack.lock:
            self.stack.doubt(modes)
            yield

    def in_turn(
        self, timeout: float | None, read: Callable[[float | None], _Result], too_late: _Result
    ) -> _Result:
        """See `Turns.take`."""
        if get_ident() in self._borrowers:  # it would wait for itself
            raise TerminalError("the terminal is released; read from it after the released() block")
        try:
            return self._turns.take(timeout, read, too_late)
        except (OSError, ValueError):  # a signal's handler may have closed the terminal
            self.device.require_open()
            raise

    def read_one_event(self, timeout: float | None) -> Event | None:
        with self.reading() as layer:
            if timeout != 0 and not self.has_input():
                self.take_suspend_key(layer)
            return self.read_event(timeout)

    def poll_event(self) -> Event | None:
        """While another thread is reading, the next event is that thread's."""
        poll = super().poll_event
        return self._turns.take(0, lambda _: poll(), None)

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
        with self._turns.lock, self.stack.lock:
            super().close()

    def after_fork(self) -> None:
        """The parent's other threads are not in the child, and the input that it has taken is its own."""
        self._borrowers = []
        self.reader.take_unread()
