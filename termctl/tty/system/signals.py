"""Signals: their kinds, how to hold them back, and how to wake a wait when one comes."""

from __future__ import annotations

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    import signal as signal
    from types import FrameType
else:
    import _signal as signal  # `signal` adds only enums, at half of the interpreter's start-up time

# A fault such as SIGSEGV cannot be handled in Python. The guardian covers those.
_FATAL_NAMES = "HUP INT QUIT TERM PIPE ALRM USR1 USR2 VTALRM PROF XCPU XFSZ ABRT TRAP SYS POLL PWR STKFLT"
FATAL = [getattr(signal, f"SIG{name}") for name in _FATAL_NAMES.split() if hasattr(signal, f"SIG{name}")]
FATAL += range(getattr(signal, "SIGRTMIN", 1), getattr(signal, "SIGRTMAX", 0) + 1)
STOPS = [signal.SIGTSTP, signal.SIGTTIN, signal.SIGTTOU]
HANDLED = [*FATAL, *STOPS, signal.SIGCONT, signal.SIGWINCH]

SIGNAL_KEYS = {"intr": signal.SIGINT, "quit": signal.SIGQUIT, "susp": signal.SIGTSTP}


class Deferred:
    """A block in which signals wait. It also keeps SIGTTOU from stopping a restore."""

    def __enter__(self) -> Deferred:
        self.previous = signal.pthread_sigmask(signal.SIG_BLOCK, ())
        try:
            signal.pthread_sigmask(signal.SIG_BLOCK, HANDLED)
        except BaseException:  # a KeyboardInterrupt that was already on its way
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        signal.pthread_sigmask(signal.SIG_SETMASK, self.previous)


class Collected:
    """A block in which a signal, even SIGCHLD, only goes on a list and ends any wait.

    It replaces the handlers, so it must not be used in a host program.
    """

    def __enter__(self) -> list[int]:
        self._arrived: list[int] = []
        self._waker = waker()
        # An ignored signal stays ignored, except SIGCHLD: we need it to get the child's exit status.
        numbers = [number for number in HANDLED if signal.getsignal(number) != signal.SIG_IGN]
        self._previous = {number: signal.signal(number, self._list) for number in [*numbers, signal.SIGCHLD]}
        return self._arrived

    def __exit__(self, *exception: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def _list(self, number: int, frame: FrameType | None) -> None:
        self._arrived.append(number)
        self._waker.wake()


class Waker:
    """A pipe to wait on beside the terminal, so that a signal handler or another thread can end the wait."""

    def __init__(self) -> None:
        reading, writing = os.pipe()
        os.set_blocking(reading, False)
        os.set_blocking(writing, False)
        self.fd, self.writing_end = reading, writing

    def wake(self) -> None:
        try:
            os.write(self.writing_end, b"\0")
        except BlockingIOError:
            pass  # it is awake already

    def clear(self) -> bytes:
        """Empty the pipe, and return what was in it."""
        try:
            return os.read(self.fd, 4096)
        except BlockingIOError:
            return b""

    def __del__(self) -> None:
        """Close the pipe only now, because until now another thread may have been waiting on it."""
        if hasattr(self, "fd"):
            os.close(self.fd)
            os.close(self.writing_end)


_owns_process = False
_process_waker: Waker | None = None


def own_process() -> None:
    """Say that this is termctl's own process, not a host program's: every signal is ours to take."""
    global _owns_process
    _owns_process = True


def is_in_host_program() -> bool:
    return not _owns_process


def waker() -> Waker:
    """Return a waker. In our own process there is just one, and every signal wakes it.

    A process has only one signal wake-up descriptor, so in a host program that is left to the program.
    """
    global _process_waker
    if not _owns_process:
        return Waker()
    if _process_waker is None:
        _process_waker = Waker()
        signal.set_wakeup_fd(_process_waker.writing_end, warn_on_full_buffer=False)
    return _process_waker


def is_ending_due() -> bool:
    """Tell whether a fatal signal is waiting for a `Deferred` block to end."""
    return any(signal.getsignal(number) != signal.SIG_IGN for number in signal.sigpending() & set(FATAL))


def raise_with_default_action(number: int, *, whole_job: bool = False) -> None:
    """Have the signal end or stop the process, whatever its handler. Only for the main thread."""
    catchable = number not in (signal.SIGKILL, signal.SIGSTOP)
    handler = signal.signal(number, signal.SIG_DFL) if catchable else None
    if whole_job:
        os.kill(0, number)
    else:
        signal.raise_signal(number)  # another thread must not take it while this one goes on
    mask = signal.pthread_sigmask(signal.SIG_UNBLOCK, [number])
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    if handler is not None:
        signal.signal(number, handler)


def stop_job_for_terminal() -> bool:
    """Do what the driver does to a job that reads from the background. Return once the job goes on.

    Tell whether it was stopped. A job whose shell has gone is not.
    """
    with Deferred():
        raise_with_default_action(signal.SIGTTIN, whole_job=True)
        was_stopped = signal.SIGCONT in signal.sigpending()
        if was_stopped:  # nothing was given back, so there is nothing to resume
            signal.sigwait([signal.SIGCONT])
    return was_stopped
