"""Run another program while a lease holds the terminal's modes."""

from __future__ import annotations

import errno
import os
import sys

from termctl.charset import original_environment
from termctl.errors import TermctlError, quoted
from termctl.tty import signals
from termctl.tty.lease import Lease
from termctl.tty.signals import signal

# The driver sends these to the whole job, so the program has had its own.
_FROM_THE_DRIVER = (signal.SIGINT, signal.SIGQUIT, signal.SIGWINCH, *signals.STOPS)


class CannotStart(TermctlError):
    def __init__(self, program: str, reason: int) -> None:
        missing = reason == errno.ENOENT
        cause = "not found" if missing else os.strerror(reason)
        cure = "check its name and PATH" if missing else "is it executable?"
        super().__init__(f"cannot run {quoted(program)}: {cause}; {cure}")
        self.status = 127 if missing else 126


def run(lease: Lease, command: list[str]) -> int:
    """Run `command` in our own job, and return its exit status, or minus the signal that ended it."""
    awaited = [*signals.HANDLED, signal.SIGCHLD]
    signal.signal(signal.SIGCHLD, lambda *_: None)  # were it ignored, there would be no status to wait for
    with signals.Deferred() as deferred:
        signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
        pid, failure = _start(lease, command, deferred)
        status = _supervise(lease, pid, awaited)
        lease.adopt(0)
        lease.end()
        # A Ctrl-C that the program outlived must not end us in its place.
        while signal.sigpending() & set(awaited):
            signal.sigwait(awaited)
        reason = os.read(failure, 1)
        os.close(failure)
        if reason:
            raise CannotStart(command[0], reason[0])
        return status


def _start(lease: Lease, command: list[str], deferred: signals.Deferred) -> tuple[int, int]:
    """Return the new process, and a pipe that holds an errno at its end if the program could not start.

    Nothing here waits for the exec, as `posix_spawn` does: a Ctrl-Z before it would hang us for good.
    """
    if not command[0]:
        raise CannotStart(command[0], errno.ENOENT)
    try:
        (held, release), (failure, report) = os.pipe(), os.pipe()
        pid = os.fork()
    except OSError as error:
        raise CannotStart(command[0], error.errno or 0) from None
    if pid == 0:
        try:
            os.close(release)
            os.read(held, 1)
            _become(command, deferred)
        except OSError as error:
            os.write(report, bytes([error.errno or 0]))
        finally:
            os._exit(126)
    lease.adopt(pid)
    # Pass on what was typed before it was there. While it is held, a signal that it got too counts once.
    for number in signal.sigpending() & set(_FROM_THE_DRIVER):
        _send(pid, number)
    for fd in (held, report, release):
        os.close(fd)
    return pid, failure


def _become(command: list[str], deferred: signals.Deferred) -> None:
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, deferred.previous)
    os.execvpe(command[0], command, original_environment())


def _supervise(lease: Lease, pid: int, awaited: list[int]) -> int:
    while True:
        number, is_for_us_alone = _next_signal(awaited, lease.check())
        if number == signal.SIGCHLD:
            changed, status = os.waitpid(pid, os.WNOHANG | os.WUNTRACED)
            if changed and not os.WIFSTOPPED(status):
                return os.waitstatus_to_exitcode(status)
            if changed:
                signals.stop(os.WSTOPSIG(status))
                if not lease.suspended:  # in an orphaned group we could not stop, and no `fg` will come
                    _send(pid, signal.SIGCONT)
        elif number == signal.SIGCONT:
            lease.resume()
            _send(pid, number)
        elif number and is_for_us_alone:
            _send(pid, number)


def _send(pid: int, number: int) -> None:
    try:
        os.kill(pid, number)
    except PermissionError:
        pass  # it has become another user


def _next_signal(awaited: list[int], timeout: float | None) -> tuple[int, bool]:
    if sys.platform == "darwin":  # it cannot tell who sent a signal
        number = signal.sigwait(awaited)
        return number, number not in _FROM_THE_DRIVER
    info = signal.sigwaitinfo(awaited) if timeout is None else signal.sigtimedwait(awaited, timeout)
    if info is None:
        return 0, False
    from_kernel = info.si_pid == 0 and info.si_code != 0
    return info.si_signo, not (from_kernel and info.si_signo in _FROM_THE_DRIVER)
