"""Run another program while our modes are in force."""

from __future__ import annotations

import errno
import os

from termctl.charset import original_environment
from termctl.errors import TermctlError, quoted
from termctl.tty import system
from termctl.tty.restore import folders, guardian, handlers
from termctl.tty.restore.job_signals import JobSignals
from termctl.tty.restore.nesting import COMMAND_VARIABLE
from termctl.tty.restore.publishing import Publisher
from termctl.tty.restore.stack import ModeStack
from termctl.tty.system import signals
from termctl.tty.system.signals import signal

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


def run(stack: ModeStack, command: list[str]) -> int:
    """Run `command` in our own job, end the stack, and return the status, or minus the signal that ended it.

    A program that fails may not have tidied up, so then all that it may have left in the emulator is undone.
    """
    folder = folders.new_name()
    publisher = Publisher(stack, folder) if folder else None
    # If the program survives a Ctrl-C, we must survive it too. So signals are collected until the stack ends.
    with signals.Collected() as arrived:
        variables = _publish(publisher)
        try:
            with signals.Deferred() as deferred:
                job_signals = JobSignals()
                stack.expect_leftovers(of_a_crash=True)  # for the guardian too
                pid, failure = _start(command, variables, deferred, arrived, job_signals)
        except OSError as error:
            raise CannotStart(command[0], error.errno or 0) from None
        status = _supervise(stack, pid, arrived, job_signals)
        guardian.cancel_kill(pid)
        reason = os.read(failure, 1)
        os.close(failure)
        if status == 0 or reason:
            stack.expect_leftovers(of_a_crash=False)
        stack.end()
        job_signals.close()
        if publisher:  # after an error, the guardian sees to it
            publisher.remove_folder()
    if reason:
        raise CannotStart(command[0], reason[0])
    return status


def _publish(publisher: Publisher | None) -> dict[str, str]:
    """Let the termctl commands inside the program see our modes. Return the variables that they need."""
    if publisher is None:
        return {}
    try:
        publisher.make_folder()
    except OSError:
        return {}  # the program can run without
    publisher.publish()
    return {COMMAND_VARIABLE: publisher.folder}


def _start(
    command: list[str],
    variables: dict[str, str],
    deferred: signals.Deferred,
    arrived: list[int],
    job_signals: JobSignals,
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
            become(command, deferred.previous, variables)
        except OSError as error:
            os.write(report, bytes([error.errno or 0]))
        finally:
            os._exit(126)
    guardian.kill_on_death(pid)
    # Pass on the signals that came before the fork. The child still blocks signals, so one that it also got
    # directly is delivered only once.
    for number in signal.sigpending() & set(signals.HANDLED):
        arrived.append(signal.sigwait([number]))
    while arrived:
        number = arrived.pop()
        job_signals.saw_job_get(number)
        _send(pid, number)
    for fd in (held, report, release):
        os.close(fd)
    return pid, failure


def replace_process(command: list[str]) -> NoReturn:
    try:
        become(command, signal.pthread_sigmask(signal.SIG_BLOCK, ()))
    except OSError as error:
        raise CannotStart(command[0], error.errno or 0) from None


def become(command: list[str], blocked: Iterable[int], variables: dict[str, str] | None = None) -> NoReturn:
    """Have this process run `command`, as a shell would start it, with `variables` in its environment."""
    if not command[0]:
        raise OSError(errno.ENOENT, "")
    for number in signals.HANDLED:
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
    environment = original_environment() | (variables or {})
    try:
        os.execvpe(command[0], command, environment)
    except OSError as error:
        if error.errno != errno.ENOEXEC:
            raise
    import shutil

    # As for a shell and for `env`, a file with no `#!` line is a script.
    os.execve("/bin/sh", ["sh", "--", shutil.which(command[0]) or command[0], *command[1:]], environment)


def _supervise(stack: ModeStack, pid: int, arrived: list[int], job_signals: JobSignals) -> int:
    while True:
        while arrived:
            number = arrived.pop(0)
            if number == signal.SIGCONT:
                stack.resume()
            if number != signal.SIGCHLD and not (job_signals.saw_job_get(number) and _is_in_our_job(pid)):
                _send(pid, number)
        changed, status = os.waitpid(pid, os.WNOHANG | os.WUNTRACED)
        if not changed:
            stack.wait([], None)
        elif os.WIFSTOPPED(status):
            handlers.stop(os.WSTOPSIG(status))
            if not stack.is_away:  # in an orphaned group we could not stop, and no `fg` will come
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
