"""A program on a pty of its own."""

import fcntl
import os
import signal
import termios
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from termctl.tty import system
from termctl.tty.restore import child
from termctl.tty.state.settings import Settings
from termctl.tty.system import processes, signals
from termctl.tty.system.device import Device, wait

_NUMBER_BYTES = 4
_READ_SIZE = 1 << 16
_FG, _BG = signal.SIGUSR1, signal.SIGUSR2  # what we tell the leader to do with a stopped program
_GRACE_SECONDS = 1


class Program:
    """The pty is its controlling terminal, and those of its standard streams that are in `streams`.

    Its parent leads the session, as a shell would. A session's leader would be beyond the reach of Ctrl-Z.
    `prepare` runs in the new process, and `blocked` are its blocked signals, if not ours.
    Raises `child.CannotStart`.
    """

    def __init__(
        self,
        command: list[str],
        settings: Settings | None,
        window: bytes,
        streams: Sequence[int],
        prepare: Callable[[], None] = lambda: None,
        blocked: Iterable[int] | None = None,
    ) -> None:
        self.master, slave = os.openpty()
        os.set_blocking(self.master, False)
        self.device = Device(slave, slave)
        if settings:
            self.device.apply(settings)
        self.first_settings = self.device.settings()
        self.set_window(window)
        self.status: int | None = None  # its exit status, or minus the signal that ended it
        self.is_in_background = False  # as it is from a stop until `fg`
        (self.news, tell), (stay, self._stay), (failure, fail) = os.pipe(), os.pipe(), os.pipe()
        with signals.Deferred() as deferred:
            self._leader = system.fork()
            if self._leader == 0:
                try:
                    for fd in (self.master, self.news, self._stay, failure):
                        os.close(fd)
                    _take_terminal(slave, streams)
                    processes.adopt_orphans()
                    # The leader takes its signals with sigwait. Some systems drop one that has no handler.
                    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCHLD])
                    signal.signal(signal.SIGCHLD, lambda *details: None)
                    pid = os.fork()
                    if pid == 0:
                        _become(
                            command, slave, fail, deferred.previous if blocked is None else blocked, prepare
                        )
                    _lead(pid, slave, tell, stay)
                finally:
                    os._exit(126)
        for fd in (tell, stay, fail):
            os.close(fd)
        reason = os.read(failure, 1)
        os.close(failure)
        self.pid = self._next_number() or 0
        if reason or not self.pid:
            self.close()
            raise child.CannotStart(command[0], reason[0] if reason else 0)

    def _next_number(self) -> int | None:
        data = os.read(self.news, _NUMBER_BYTES)
        return int.from_bytes(data, "big") if data else None

    def take_news(self) -> int | None:
        """For when `news` is readable. Return the signal that has stopped it, or else set `status`."""
        status = self._next_number()
        if status is not None and os.WIFSTOPPED(status):
            self.is_in_background = True
            return os.WSTOPSIG(status)
        self.status = -signal.SIGKILL if status is None else os.waitstatus_to_exitcode(status)
        return None

    def read(self) -> bytes:
        """Return what it has written, if anything."""
        try:
            return os.read(self.master, _READ_SIZE)
        except OSError:
            return b""

    def write(self, data: bytes) -> int:
        try:
            return os.write(self.master, data)
        except BlockingIOError:
            return 0

    def take_unread(self) -> bytes:
        """Return what it was sent and did not read."""
        self.device.apply(self.device.settings().turn("ICANON", False).with_timing(0, 0))
        data = b""
        while wait([self.device.input], 0) and (piece := os.read(self.device.input, _READ_SIZE)):
            data += piece
        return data

    def set_window(self, window: bytes) -> None:
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, window)
        self._has_size = all(self.device.size())

    def is_in_foreground(self) -> bool:
        try:
            return os.tcgetpgrp(self.master) == self.pid
        except OSError:
            return False

    def send(self, number: int, *, whole_job: bool = False) -> None:
        try:
            (os.killpg if whole_job else os.kill)(self.pid, number)
        except OSError:
            pass  # it has gone, or has become another user. On macOS, a group of zombies gives EPERM.

    def reset_driver(self) -> None:
        """Do what bash does when a job stops: put its own settings back, and leave them so at `fg`."""
        self.device.apply(self.first_settings)

    def go_on(self, *, in_foreground: bool) -> None:
        """Continue it after a stop, as `fg` or `bg` would."""
        self.is_in_background = not in_foreground
        os.kill(self._leader, _FG if in_foreground else _BG)

    def device_faults(self) -> dict[str, str]:
        """Return what it has done to the pty that `stty` does not show as a setting."""
        has_room = wait([self.master], 0, [self.device.output])  # with nothing to read, there must be room
        faults = {
            "nonblocking": "on" if not os.get_blocking(self.device.input) else "",
            "size": "0" if self._has_size and 0 in self.device.size() else "",
            "output": "stopped" if not has_room else "",
        }
        return {name: value for name, value in faults.items() if value}

    def is_busy(self, *, own_job_only: bool = False) -> bool:
        """Tell whether it, or anything that it has started, is running or waiting for a disk."""
        busy = [pid for pid, state in processes.descendants(self._leader).items() if state in ("R", "D")]
        return any(map(self._is_in_its_job, busy)) if own_job_only else bool(busy)

    def _is_in_its_job(self, pid: int) -> bool:
        try:
            return os.getpgid(pid) == self.pid
        except OSError:
            return False

    def kill_all(self, numbers: Sequence[int] = (signal.SIGKILL,)) -> None:
        """End it and all that it has started. Each signal gets a second to work."""
        for number in numbers:
            deadline = time.monotonic() + _GRACE_SECONDS
            signalled: set[int] = set()
            while (living := {*processes.descendants(self._leader)}) and time.monotonic() < deadline:
                for pid in living - signalled:
                    with suppress(OSError):  # it has gone, or has become another user
                        os.kill(pid, number)
                signalled |= living
                time.sleep(0.01)
            self.send(number, whole_job=True)  # where orphans cannot be adopted, some are still in its job

    def hang_up(self) -> None:
        if self.master >= 0:
            os.close(self.master)
            self.master = -1

    def close(self) -> None:
        """For when it has ended, or has been killed. What it left running in the background is left alone."""
        os.close(self._stay)
        if self.status is None:
            self.hang_up()  # on some systems, a process cannot end with output that nobody has read
        os.waitpid(self._leader, 0)
        self.hang_up()
        self.device.close()
        os.close(self.news)


def _take_terminal(slave: int, streams: Sequence[int]) -> None:
    os.setsid()
    fcntl.ioctl(slave, termios.TIOCSCTTY, 0)
    for fd in streams:
        os.dup2(slave, fd)


def _become(
    command: list[str], slave: int, fail: int, blocked: Iterable[int], prepare: Callable[[], None]
) -> None:
    try:
        os.setpgid(0, 0)
        os.tcsetpgrp(slave, os.getpid())
        prepare()
        child.become(command, blocked)
    except OSError as error:
        os.write(fail, bytes([error.errno or 0]))


def _lead(pid: int, slave: int, tell: int, stay: int) -> None:
    """Do a shell's job: report the program's stops and its end, continue it, and pass a hangup on."""
    system.close_all_but([slave, tell, stay])
    system.rename_process(b"tty-leader")
    os.write(tell, pid.to_bytes(_NUMBER_BYTES, "big"))
    has_ended = False
    while not has_ended:
        number = signal.sigwait([signal.SIGCHLD, signal.SIGHUP, _FG, _BG])
        if number != signal.SIGCHLD:
            _continue(pid, slave, number)
            continue
        for status in _changes_of(pid):
            has_ended = not os.WIFSTOPPED(status)
            if not has_ended:
                with suppress(OSError):  # it has hung up
                    os.tcsetpgrp(slave, os.getpgrp())
            os.write(tell, status.to_bytes(_NUMBER_BYTES, "big"))
    # A leader's end hangs up on the foreground job, and on some systems closes the pty to everyone.
    os.tcsetpgrp(slave, os.getpgrp())
    os.read(stay, 1)


def _continue(pid: int, slave: int, reason: int) -> None:
    with suppress(OSError):  # it has gone
        if reason == signal.SIGHUP:
            os.killpg(pid, signal.SIGHUP)
        elif reason == _FG:
            os.tcsetpgrp(slave, pid)
        os.killpg(pid, signal.SIGCONT)


def _changes_of(pid: int) -> list[int]:
    """Reap the orphans that have ended, and return the program's own new statuses."""
    statuses = []
    with suppress(ChildProcessError):
        while (change := os.waitpid(-1, os.WNOHANG | os.WUNTRACED))[0]:
            if change[0] == pid:
                statuses.append(change[1])
    return statuses
