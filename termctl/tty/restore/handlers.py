"""The signal handlers and exit hooks that give back every terminal which this process has changed.

In a host program (one that imports termctl), they are installed only while a terminal is registered. The
program may install a handler that calls ours, and keep it. So each of our handlers remembers the one that it
replaced, and never changes.
"""

from __future__ import annotations

import atexit
import os
import sys
from _thread import get_ident

from termctl.tty import system
from termctl.tty.restore import guardian
from termctl.tty.system import signals
from termctl.tty.system.signals import FATAL, HANDLED, STOPS, Deferred, signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from _thread import RLock
    from collections.abc import Callable
    from types import FrameType, TracebackType
    from typing import Any, NoReturn, Protocol

    from termctl.tty.state import State
    from termctl.tty.system.device import Device

    class Stack(Protocol):
        """What this module needs of a `ModeStack`."""

        device: Device
        original: State
        current: State
        lock: RLock
        is_guarded: bool

        @property
        def is_active(self) -> bool: ...
        def stop(self, *, ahead_of_the_shell: bool) -> None: ...
        def resume(self) -> None: ...
        def end(self) -> None: ...
        def wake(self) -> None: ...


_SHARED = [signal.SIGCONT, signal.SIGWINCH]  # we pass these on to the program's own handler
# The usual ways to end or stop a program. The guardian covers the other fatal signals.
_USUAL = [signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM, *STOPS, *_SHARED]
_LOCK_SECONDS = 3  # longer than a query waits by default

stacks: list[Stack] = []  # the oldest first
resize_count = 0
resize_listeners: list[Callable[[], None]] = []

_main_thread: int | None = None  # set while our handlers are in place
_taken: set[int] = set()  # the signals that we have set a handler for


class _SignalHandler:
    def __init__(self, previous: Any) -> None:
        self.previous = previous

    def __call__(self, number: int, frame: FrameType | None) -> None:
        if number in signal.pthread_sigmask(signal.SIG_BLOCK, ()):
            # Another thread took the signal while this one had it deferred. Have it wait here too.
            signal.raise_signal(number)
            return
        _act_on(number)
        if callable(self.previous):
            self.previous(number, frame)


class _ExceptionHook:
    def __init__(self) -> None:
        self.previous = sys.excepthook

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if not hasattr(sys, "ps1"):  # at the interactive prompt, an exception ends nothing
            _end_all()
        self.previous(kind, error, trace)


class _Locked:
    """A block in which no other thread uses the terminals. It gives the stacks, the oldest first.

    A stack that another thread will not let go of is left out, so that a signal never hangs the program.
    """

    def __enter__(self) -> list[Stack]:
        self._stacks = [stack for stack in stacks.copy() if stack.lock.acquire(timeout=_LOCK_SECONDS)]
        return self._stacks

    def __exit__(self, *exception: object) -> None:
        for stack in self._stacks:
            stack.lock.release()


def register(stack: Stack) -> None:
    """Have `stack` give its terminal back on every way out. The program's own handlers stay in effect."""
    if stack not in stacks:
        stacks.append(stack)
    elif _main_thread is not None:
        return
    try:
        _install(unguarded=not stack.is_guarded)
    except ValueError:
        pass  # only the main thread can set a handler, so it is all up to the guardian


def unregister(stack: Stack) -> None:
    if stack in stacks:
        stacks.remove(stack)
    # With no stacks the handlers act as the defaults do, so in our own process they can stay.
    if not stacks and signals.is_in_host_program() and get_ident() == _main_thread:
        _uninstall()


def handles(number: int) -> bool:
    """Tell whether our handler has the signal. The program may have set its own since."""
    return isinstance(signal.getsignal(number), _SignalHandler)


def is_off_main_thread() -> bool:
    """Tell whether our handlers are in place, and the calling thread is not the one that runs them."""
    return _main_thread not in (None, get_ident())


def can_stop_here() -> bool:
    """Tell whether the calling thread may call `stop` for a Ctrl-Z."""
    return handles(signal.SIGTSTP) and not is_off_main_thread()


def _install(*, unguarded: bool) -> None:
    global _main_thread
    is_guest = signals.is_in_host_program()
    # A handler that was set from C could not be put back, so its signal is left to it.
    caught = system.signals_with_handlers() if is_guest else set()
    for number in _USUAL if is_guest and not unguarded else HANDLED:
        handler = signal.getsignal(number)
        if _can_replace(number, handler, is_caught=number in caught):
            signal.signal(number, _SignalHandler(handler))
            _taken.add(number)
            _main_thread = get_ident()
    if get_ident() == _main_thread and not isinstance(sys.excepthook, _ExceptionHook):
        sys.excepthook = _ExceptionHook()


def _can_replace(number: int, handler: object, *, is_caught: bool) -> bool:
    if callable(handler):
        return number in _SHARED and not isinstance(handler, _SignalHandler)
    return not is_caught and (handler == signal.SIG_DFL or (number in _SHARED and handler == signal.SIG_IGN))


def _uninstall() -> None:
    global _main_thread
    _main_thread = None
    while _taken:
        number = _taken.pop()
        if isinstance(handler := signal.getsignal(number), _SignalHandler):
            signal.signal(number, handler.previous)
    if isinstance(sys.excepthook, _ExceptionHook):
        sys.excepthook = sys.excepthook.previous


def _act_on(number: int) -> None:
    global resize_count
    if number in FATAL:
        die(number)
    if number in STOPS:
        stop(number)
    elif number == signal.SIGWINCH:
        resize_count += 1
        for listener in resize_listeners.copy():
            listener()
    else:
        with _Locked() as locked:
            for stack in locked:
                stack.resume()
    for stack in stacks.copy():
        stack.wake()


def die(number: int) -> NoReturn:
    """Give every terminal back, and then end by the signal, so that the parent sees it."""
    with Deferred(), _Locked():  # no other thread may enter a mode again
        try:
            _end_all()
            guardian.dismiss()
        finally:
            signals.raise_with_default_action(number)
            os._exit(128 + number)  # as process 1, the signal is ignored


def die_as_child_did(number: int) -> NoReturn:
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # the child's core is the one that matters
    die(number)


def stop(number: int, *, whole_job: bool = False) -> None:
    """Give every terminal back, stop, and enter our modes again when the process continues."""
    # Once a script around us has stopped, its shell has the terminal, and would get the answer to a query.
    ahead_of_the_shell = whole_job or os.getpgrp() == os.getpid()
    with Deferred(), _Locked() as locked:
        for stack in reversed(locked):
            stack.stop(ahead_of_the_shell=ahead_of_the_shell)
        if signal.SIGCONT not in signal.sigpending():  # `fg` may have come while we tidied up
            signals.raise_with_default_action(number, whole_job=whole_job)
        if signal.SIGCONT not in signal.sigpending():  # in an orphaned group there was no stop
            for stack in locked:
                stack.resume()


def _end_all() -> None:
    with _Locked() as locked:
        for stack in reversed(locked):
            stack.end()


def _at_exit() -> None:
    _end_all()
    guardian.dismiss()


def _after_fork() -> None:
    """The terminals are the parent's to give back."""
    stacks.clear()
    if _main_thread is not None and signals.is_in_host_program():
        _uninstall()


atexit.register(_at_exit)
os.register_at_fork(after_in_child=_after_fork)
