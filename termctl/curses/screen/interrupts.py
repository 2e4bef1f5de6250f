"""Notice the signals of Ctrl-C, Ctrl-\\ and Ctrl-Z, whichever Python handler is installed for them."""

import signal

from termctl.tty import system
from termctl.tty.system.signals import SIGNAL_KEYS, Waker


class Interrupts:
    """Watches for those signals through `signal.set_wakeup_fd`.

    A process has only one wake-up descriptor. So we use it only while a line is being typed in cooked mode,
    and only if the program has not set its own.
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
    """Set the wake-up descriptor to `new`, but only if it is now `expected`. Return True if it was set."""
    try:
        previous = signal.set_wakeup_fd(new, warn_on_full_buffer=False)
    except ValueError:  # not the main thread
        return False
    if previous != expected:
        signal.set_wakeup_fd(previous)
    return previous == expected
