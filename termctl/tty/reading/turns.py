"""Let threads read one after another."""

import time
from _thread import RLock
from collections.abc import Callable
from typing import TypeVar

from termctl.tty import system

_Result = TypeVar("_Result")
_LONGEST_WAIT = 86400


class Turns:
    def __init__(self) -> None:
        self.lock = RLock()  # held for the whole of a read, with its waits
        system.tell_of_forks(self)

    def after_fork(self) -> None:
        """The thread that held the lock is not in the child."""
        self.lock = RLock()

    def take(
        self, timeout: float | None, read: Callable[[float | None], _Result], too_late: _Result
    ) -> _Result:
        """Wait for our turn, and call `read` with the time that is left. Return `too_late` if none is."""
        lock = self.lock
        if not lock.acquire(blocking=False):
            began = time.monotonic()
            if not lock.acquire(timeout=-1 if timeout is None else min(max(timeout, 0), _LONGEST_WAIT)):
                return too_late
            if timeout is not None:
                timeout = max(timeout - (time.monotonic() - began), 0)
        try:
            return read(timeout)
        finally:
            lock.release()
