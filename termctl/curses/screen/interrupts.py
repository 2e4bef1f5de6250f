"""Hear of Ctrl-C, Ctrl-\\ and Ctrl-Z, whoever's Python handler takes their signals."""

import signal

from termctl.tty import system
from termctl.tty.system.signals import SIGNAL_KEYS, Waker


class Interrupts:
    """This needs the process's signal wake-up descriptor. So it listens only while a cooked line is being
    typed, and only if the program has set no such descriptor itself.
    """

    def __init__(self) -> None:
        self._pipe: Waker | None = None
        system.tell_of_forks(self)

    def after_fork(self) -> None:
        self.stop_listening()

    def listen(self) -> None:
        if self._pipe is None:
            pipe = Waker()
            if _replace_wakeup_fd(-1, pipe.writing_end):
                self._pipe = pipe

    def stop_listening(self) -> None:
        if self._pipe and _replace_wakeup_fd(self._pipe.writing_end, -1):
            self._pipe = None

    def has_come(self) -> bool:
        """Tell whether such a signal has come since the last call."""
        return self._pipe is not None and any(number in SIGNAL_KEYS.values() for number in self._pipe.clear())


def _replace_wakeup_fd(expected: int, new: int) -> bool:
    """Tell whether the descriptor was the expected one. If not, it stays."""
    try:
        previous = signal.set_wakeup_fd(new, warn_on_full_buffer=False)
    except ValueError:  # not the main thread
        return False
    if previous != expected:
        signal.set_wakeup_fd(previous)
    return previous == expected
