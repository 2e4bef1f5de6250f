"""Run another program while a lease holds the terminal's modes."""

from __future__ import annotations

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
    def __init__(self, program: str, error: OSError) -> None:
        missing = isinstance(error, FileNotFoundError)
        cause = "not found; check its name and PATH" if missing else f"{error.strerror}; is it executable?"
        super().__init__(f"cannot run {quoted(program)}: {cause}")
        self.status = 127 if missing else 126


def run(lease: Lease, command: list[str]) -> int:
    """Run `command` in our own job, and return its exit status, or minus the signal that ended it."""
    awaited = [*signals.HANDLED, signal.SIGCHLD]
    signal.signal(signal.SIGCHLD, lambda *_: None)  # were it ignored, there would be no status to wait for
    with signals.Deferred() as deferred:
        signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
        try:
            if not command[0]:
                raise FileNotFoundError
            pid = os.posix_spawnp(
                command[0],
                command,
                original_environment(),
                setsigmask=deferred.previous,
                setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),  # Python ignores these
            )
        except OSError as error:
            raise CannotStart(command[0], error) from None
        lease.adopt(pid)
        status = _supervise(lease, pid, awaited)
        lease.adopt(0)
        lease.end()
        # A Ctrl-C that the program outlived must not end us in its place.
        while signal.sigpending() & set(awaited):
            signal.sigwait(awaited)
        return status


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
