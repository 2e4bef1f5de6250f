"""Descriptors, system calls, signals and other processes.

This file has the calls that differ between systems. Only Linux is tested; the rest follows their sources, and
is simulated.
"""

from __future__ import annotations

import _weakref
import os
import select
import sys

from termctl.tty.state.settings import HAS_LINUX_TERMIOS, IS_BSD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Protocol

    class ForkListener(Protocol):
        def after_fork(self) -> None: ...


IS_MACOS = sys.platform == "darwin"
TERMINALS_START_LOGIN_SHELLS = IS_MACOS

_MOST_DESCRIPTORS = 1 << 16
_CONTROLLING = -1


def fork() -> int:
    """Fork without Python's warning about threads, which the program may have turned into an error.

    The fork is safe, because our children take none of the other threads' locks.
    """
    warnings = sys.modules.get("warnings")
    if warnings is None:
        return os.fork()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return os.fork()


_fork_listeners: set[Callable[[], ForkListener | None]] = set()


def tell_of_forks(listener: ForkListener) -> None:
    """Have `listener.after_fork()` called in every child that is forked while the listener exists."""
    _fork_listeners.add(_weakref.ref(listener, _fork_listeners.discard))


def _after_fork() -> None:
    for reference in _fork_listeners.copy():
        if listener := reference():
            listener.after_fork()


os.register_at_fork(after_in_child=_after_fork)


def close_all_but(kept: Iterable[int]) -> None:
    """Close every other descriptor. The limit on their number may be a billion, or none."""
    try:
        end = max(map(int, os.listdir("/dev/fd" if sys.platform == "darwin" else "/proc/self/fd"))) + 1
    except OSError:
        end = _MOST_DESCRIPTORS
    first = 0
    for fd in [*sorted(set(kept)), end]:
        if first < fd:
            os.closerange(first, fd)
        first = fd + 1


def rename_process(name: bytes) -> None:
    """Put a forked helper out of reach of `pkill termctl`, where that can be done."""
    try:
        with open("/proc/self/comm", "wb") as file:
            file.write(name)
    except OSError:
        pass


def signals_with_handlers() -> set[int]:
    """Return the signals that have a handler, even one set from C. Without /proc, guess only readline's."""
    try:
        with open("/proc/self/status", "rb") as file:
            mask = int(file.read().partition(b"SigCgt:")[2].split()[0], 16)
    except (OSError, IndexError):
        import signal

        return {signal.SIGWINCH} if "readline" in sys.modules else set()
    return {bit + 1 for bit in range(mask.bit_length()) if mask >> bit & 1}


def pipe_has_no_reader(fd: int) -> bool:
    """Tell whether a pipe's reader has gone, after `select` has called its writing end readable.

    That alone is no proof: on macOS, the writing end of a named FIFO is also readable while it holds data.
    """
    if not hasattr(select, "poll"):
        return os.fstat(fd).st_nlink == 0  # it has no name
    poll = select.poll()
    poll.register(fd, select.POLLOUT)
    return any(events & (select.POLLERR | select.POLLHUP) for _, events in poll.poll(0))


def device_number(fd: int) -> int:
    """Return a number for the terminal on `fd`, which is the same through /dev/tty."""
    import fcntl

    get_device = 0x80045432  # TIOCGDEV
    if HAS_LINUX_TERMIOS and not IS_BSD:
        try:
            return int.from_bytes(fcntl.ioctl(fd, get_device, bytes(4)), sys.byteorder)
        except OSError:
            pass
    try:
        os.tcgetpgrp(fd)
    except OSError:
        return os.fstat(fd).st_rdev
    return _CONTROLLING  # on macOS, /dev/tty has a number of its own


def is_same_terminal(fd: int, terminal: int) -> bool:
    return os.isatty(fd) and device_number(fd) == device_number(terminal)
