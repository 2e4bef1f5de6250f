"""The process's signal handlers, shared by every terminal that it has changed."""

from __future__ import annotations

import atexit
import os
import sys

from termctl.tty import system

TYPE_CHECKING = False
if TYPE_CHECKING:
    import signal as signal
    from types import FrameType, TracebackType
    from typing import Any, NoReturn, Protocol

    class Holder(Protocol):
        has_guardian: bool

        def note_resize(self) -> None: ...
        def suspend(self) -> None: ...
        def resume(self) -> None: ...
        def end(self) -> None: ...
        def disown(self) -> None: ...
else:
    import _signal as signal  # `signal` adds only enums, at half of the interpreter's start-up time

# A fault such as SIGSEGV cannot be handled in Python. The guardian answers for those.
_FATAL_NAMES = "HUP INT QUIT TERM PIPE ALRM USR1 USR2 VTALRM PROF XCPU XFSZ ABRT TRAP SYS POLL PWR STKFLT"
FATAL = [getattr(signal, f"SIG{name}") for name in _FATAL_NAMES.split() if hasattr(signal, f"SIG{name}")]
FATAL += range(getattr(signal, "SIGRTMIN", 1), getattr(signal, "SIGRTMAX", 0) + 1)
STOPS = [signal.SIGTSTP, signal.SIGTTIN, signal.SIGTTOU]
HANDLED = [*FATAL, *STOPS, signal.SIGCONT, signal.SIGWINCH]

SIGNAL_KEYS = {"intr": signal.SIGINT, "quit": signal.SIGQUIT, "susp": signal.SIGTSTP}
# The usual ways to end a program. The guardian answers for the other fatal signals.
_USUAL = [
    signal.SIGHUP,
    signal.SIGINT,
    signal.SIGQUIT,
    signal.SIGTERM,
    *STOPS,
    signal.SIGCONT,
    signal.SIGWINCH,
]

resize_count = 0
_keyboard_count = 0
_owns_process = False

_holders: list[Holder] = []
_replaced: dict[int, Any] = {}
_wake_pipe: list[int] = []
_excepthook = sys.excepthook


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
    """A block in which signals, SIGCHLD too, are only listed, and end a wait. Only for our own process."""

    def __enter__(self) -> list[int]:
        self._arrived: list[int] = []
        # One that is ignored stays so. SIGCHLD cannot, or there would be no status to wait for.
        numbers = [number for number in HANDLED if signal.getsignal(number) != signal.SIG_IGN]
        self._previous = {number: signal.signal(number, self._list) for number in [*numbers, signal.SIGCHLD]}
        return self._arrived

    def __exit__(self, *exception: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def _list(self, number: int, frame: FrameType | None) -> None:
        self._arrived.append(number)
        _wake()


def _wake() -> None:
    try:
        os.write(_wake_pipe[1], b"\0")
    except BlockingIOError:
        pass


def wake_fd() -> int:
    """Return a descriptor that becomes readable when a signal has come."""
    if not _wake_pipe:
        _wake_pipe.extend(os.pipe())
        for fd in _wake_pipe:
            os.set_blocking(fd, False)
    return _wake_pipe[0]


def clear_wake() -> None:
    global _keyboard_count
    try:
        numbers = os.read(wake_fd(), 4096)
    except BlockingIOError:
        return
    _keyboard_count += sum(number in SIGNAL_KEYS.values() for number in numbers)


def count_from_keyboard() -> int:
    """Return how many signals of the kinds that keys send have come, whoever's Python handler took them."""
    clear_wake()
    return _keyboard_count


def is_ending_due() -> bool:
    """Tell whether a fatal signal is waiting for a `Deferred` block to end."""
    return any(signal.getsignal(number) != signal.SIG_IGN for number in signal.sigpending() & set(FATAL))


def own_process() -> None:
    """Say that this is termctl's own process, not a host program's: every signal is ours to take."""
    global _owns_process
    _owns_process = True


def is_in_host_program() -> bool:
    return not _owns_process


def hears_resizes() -> bool:
    """The program may have set a handler of its own since."""
    return signal.getsignal(signal.SIGWINCH) is _on_signal


def _free_signals(*, unguarded: bool) -> list[int]:
    """A handler that was set from C could not be put back, so its signal is left to it."""
    taken = set() if _owns_process else system.signals_with_handlers()
    free = []
    for number in HANDLED if _owns_process or unguarded else _USUAL:
        handler = signal.getsignal(number)
        can_be_shared = number in (signal.SIGCONT, signal.SIGWINCH)
        if callable(handler):
            is_free = can_be_shared
        else:
            is_free = number not in taken and (
                handler == signal.SIG_DFL or (can_be_shared and handler is not None)
            )
        if is_free:
            free.append(number)
    return free


def register(holder: Holder) -> None:
    """Have `holder` give its terminal back on every way out. The program's own handlers keep their say."""
    global _excepthook
    if holder in _holders and _replaced:
        return
    if holder not in _holders:
        _holders.append(holder)
    wake_fd()
    try:
        # The C handler writes here, so a signal just before `select` is not slept through.
        previous = signal.set_wakeup_fd(_wake_pipe[1], warn_on_full_buffer=False)
    except ValueError:  # not the main thread: only the guardian can help
        return
    if previous != -1:
        signal.set_wakeup_fd(previous)
    for number in _free_signals(unguarded=not holder.has_guardian):
        if number not in _replaced:
            _replaced[number] = signal.signal(number, _on_signal)
    if sys.excepthook is not _on_exception:
        _excepthook, sys.excepthook = sys.excepthook, _on_exception


def unregister(holder: Holder) -> None:
    if holder in _holders:
        _holders.remove(holder)
    # With no holders the handlers act as the defaults do, so in our own process they can stay.
    if _holders or not _replaced or _owns_process:
        return
    try:
        previous = signal.set_wakeup_fd(-1)
    except ValueError:  # not the main thread
        return
    if previous != _wake_pipe[1]:
        signal.set_wakeup_fd(previous)
    while _replaced:
        number, handler = _replaced.popitem()
        if signal.getsignal(number) is _on_signal:
            signal.signal(number, handler)
    if sys.excepthook is _on_exception:
        sys.excepthook = _excepthook


def _on_signal(number: int, frame: FrameType | None) -> None:
    global resize_count
    if number in FATAL:
        die(number)
    if number in STOPS:
        stop(number)
    elif number == signal.SIGWINCH:
        resize_count += 1
        for holder in _holders:
            holder.note_resize()
    else:
        _resume_all()
    _wake()
    if callable(chained := _replaced.get(number)):
        chained(number, frame)


def _on_exception(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
    if not hasattr(sys, "ps1"):  # at the interactive prompt, an exception ends nothing
        _end_all()
    _excepthook(kind, error, traceback)


def _end_all() -> None:
    for holder in _holders[::-1]:
        holder.end()


def _resume_all() -> None:
    for holder in _holders.copy():
        holder.resume()


def _raise_with_default_action(number: int, *, whole_job: bool = False) -> None:
    catchable = number not in (signal.SIGKILL, signal.SIGSTOP)
    handler = signal.signal(number, signal.SIG_DFL) if catchable else None
    os.kill(0 if whole_job else os.getpid(), number)
    mask = signal.pthread_sigmask(signal.SIG_UNBLOCK, [number])
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    if handler is not None:
        signal.signal(number, handler)


def die(number: int) -> NoReturn:
    """Give every terminal back, and then end by the signal, so that the parent sees it."""
    try:
        _end_all()
    finally:
        _raise_with_default_action(number)
        os._exit(128 + number)  # as process 1, the signal is ignored


def die_as_child_did(number: int) -> NoReturn:
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # the child's core is the one that matters
    die(number)


def stop(number: int, *, whole_job: bool = False) -> None:
    """Give every terminal back, stop, and take them again on going on."""
    with Deferred():
        for holder in _holders[::-1]:
            holder.suspend()
        if signal.SIGCONT not in signal.sigpending():  # `fg` may have come while we tidied up
            _raise_with_default_action(number, whole_job=whole_job)
        if signal.SIGCONT not in signal.sigpending():  # in an orphaned group there was no stop
            _resume_all()


def stop_job_for_terminal() -> None:
    """Do what the driver does to a job that reads from the background. Return once the job goes on."""
    with Deferred():
        _raise_with_default_action(signal.SIGTTIN, whole_job=True)
        if signal.SIGCONT in signal.sigpending():  # nothing was given back, so there is nothing to resume
            signal.sigwait([signal.SIGCONT])


def _after_fork() -> None:
    """The terminals are the parent's to give back."""
    for holder in _holders.copy():
        holder.disown()
    while _wake_pipe and not _replaced:
        os.close(_wake_pipe.pop())


atexit.register(_end_all)
os.register_at_fork(after_in_child=_after_fork)
