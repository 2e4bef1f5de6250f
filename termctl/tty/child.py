"""Run another program while a lease holds the terminal's modes."""

from __future__ import annotations

import errno
import os

from termctl.charset import original_environment
from termctl.errors import TermctlError, quoted
from termctl.tty import signals, system
from termctl.tty.lease import Lease
from termctl.tty.signals import signal
from termctl.tty.witness import Witness

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import NoReturn


class CannotStart(TermctlError):
    def __init__(self, program: str, reason: int) -> None:
        missing = reason == errno.ENOENT
        cause = "not found" if missing else os.strerror(reason)
        cure = "check its name and PATH" if missing else "is it executable?"
        super().__init__(f"cannot run {quoted(program)}: {cause}; {cure}")
        self.status = 127 if missing else 126


def run(lease: Lease, command: list[str], after_a_crash: bytes) -> int:
    """Run `command` in our own job, and return its exit status, or minus the signal that ended it.

    A program that a signal ends has had no chance to tidy up, so the terminal is then sent `after_a_crash`.
    """
    # A Ctrl-C that the program outlives must not end us in its place, so the lease ends in here.
    with signals.Collected() as arrived:
        try:
            with signals.Deferred() as deferred:
                witness = Witness()
                lease.end_with(after_a_crash)
                pid, failure = _start(lease, command, deferred, arrived, witness)
        except OSError as error:
            raise CannotStart(command[0], error.errno or 0) from None
        status = _supervise(lease, pid, arrived, witness)
        lease.adopt(0)
        if status >= 0:
            lease.end_with(b"")
        lease.end()
        witness.close()
    reason = os.read(failure, 1)
    os.close(failure)
    if reason:
        raise CannotStart(command[0], reason[0])
    return status


def _start(
    lease: Lease, command: list[str], deferred: signals.Deferred, arrived: list[int], witness: Witness
) -> tuple[int, int]:
    """Return the new process, and a pipe that holds an errno at its end if the program could not start.

    Nothing here waits for the exec, as `posix_spawn` does: a Ctrl-Z before it would hang us for good.
    """
    (held, release), (failure, report) = os.pipe(), os.pipe()
    pid = system.fork()
    if pid == 0:
        try:
            os.close(release)
            os.read(held, 1)
            become(command, deferred.previous)
        except OSError as error:
            os.write(report, bytes([error.errno or 0]))
        finally:
            os._exit(126)
    lease.adopt(pid)
    # Pass on what came before it was there. While it is held, a signal that it got too counts once.
    for number in signal.sigpending() & set(signals.HANDLED):
        arrived.append(signal.sigwait([number]))
    while arrived:
        number = arrived.pop()
        witness.saw_job_get(number)
        _send(pid, number)
    for fd in (held, report, release):
        os.close(fd)
    return pid, failure


def replace_process(command: list[str]) -> NoReturn:
    try:
        become(command, signal.pthread_sigmask(signal.SIG_BLOCK, ()))
    except OSError as error:
        raise CannotStart(command[0], error.errno or 0) from None


def become(command: list[str], blocked: Iterable[int]) -> NoReturn:
    """Have this process run `command`, as a shell would start it."""
    if not command[0]:
        raise OSError(errno.ENOENT, "")
    for number in signals.HANDLED:
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
    environment = original_environment()
    try:
        os.execvpe(command[0], command, environment)
    except OSError as error:
        if error.errno != errno.ENOEXEC:
            raise
    import shutil

    # As for a shell and for `env`, a file with no `#!` line is a script.
    os.execve("/bin/sh", ["sh", "--", shutil.which(command[0]) or command[0], *command[1:]], environment)


def _supervise(lease: Lease, pid: int, arrived: list[int], witness: Witness) -> int:
    while True:
        while arrived:
            number = arrived.pop(0)
            if number == signal.SIGCONT:
                lease.resume()
            if number != signal.SIGCHLD and not (witness.saw_job_get(number) and _is_in_our_job(pid)):
                _send(pid, number)
        changed, status = os.waitpid(pid, os.WNOHANG | os.WUNTRACED)
        if not changed:
            lease.wait([], None)
        elif os.WIFSTOPPED(status):
            signals.stop(os.WSTOPSIG(status))
            if not lease.suspended:  # in an orphaned group we could not stop, and no `fg` will come
                _send(pid, signal.SIGCONT)
        else:
            return os.waitstatus_to_exitcode(status)


def _is_in_our_job(pid: int) -> bool:
    try:
        return os.getpgid(pid) == os.getpgrp()
    except OSError:
        return False


def _send(pid: int, number: int) -> None:
    try:
        os.kill(pid, number)
    except PermissionError:
        pass  # it has become another user
