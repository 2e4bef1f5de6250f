"""The descriptors of a terminal, and the system calls on them."""

from __future__ import annotations

import os
import select
import sys
import termios

from termctl.errors import NoTerminalError, TerminalError, quoted
from termctl.tty import system
from termctl.tty.state.settings import Settings
from termctl.tty.system import signals

_OPEN_FLAGS = os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK


def wait(readers: list[int], timeout: float | None, writers: list[int] | None = None) -> list[int]:
    """Return the descriptors that are ready. `select`, since `poll` fails on terminals on macOS."""
    timeout = None if timeout is None else min(max(timeout, 0), 86400)
    try:
        readable, writable, _ = select.select(readers, writers or [], [], timeout)
    except ValueError:  # a descriptor's number is too high for select
        poll = select.poll()
        for fd in readers:
            poll.register(fd, select.POLLIN)
        for fd in writers or []:
            poll.register(fd, select.POLLOUT)
        return [fd for fd, _ in poll.poll(None if timeout is None else timeout * 1000)]
    return readable + writable


def hung_up() -> TerminalError:
    return TerminalError("the terminal hung up; run this in one that is still open")


def _reopen(fd: int) -> int | None:
    """Open the terminal on `fd` anew. The copy is ours alone: it can be written to, and need not block."""
    try:
        path = os.ttyname(fd)
        return None if path.endswith("ptmx") else os.open(path, _OPEN_FLAGS)
    except OSError:
        return None


def _writable_copy(fd: int) -> int:
    """Return a descriptor for writing to a terminal that we may not open by name, as after `su`.

    `fd` itself may be read-only, so standard error and standard output are tried too.
    """
    import fcntl

    for candidate in (fd, 2, 1):
        if not system.is_same_terminal(candidate, fd):
            continue
        if fcntl.fcntl(candidate, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY:
            return os.dup(candidate)
    return os.open(os.devnull, os.O_WRONLY)  # keys can be read without sending anything


class Device:
    """Where keys come from and control sequences go to. It owns its descriptors."""

    def __init__(self, input: int, output: int) -> None:
        self.input, self.output = input, output
        # The descriptor that has the driver's settings. Under curses there may be none.
        self.control = next((fd for fd in (input, output) if os.isatty(fd)), None)
        self.bytes_read = 0
        self._last_attributes: list[object] = []
        self._last_settings = Settings()
        self._input_blocks = os.get_blocking(input)

    @classmethod
    def open(cls, tty: str | os.PathLike[str] | int | None = None) -> Device:
        """Open a path or a descriptor; by default standard input if that is a terminal, else /dev/tty."""
        if tty is None and os.isatty(0):
            tty = 0
        if isinstance(tty, int):
            if not os.isatty(tty):
                raise TerminalError(f"descriptor {tty} is not a terminal; pass one that is")
            reopened = _reopen(tty)
            return cls(os.dup(tty), _writable_copy(tty)) if reopened is None else cls(reopened, reopened)
        path = "/dev/tty" if tty is None else os.fspath(tty)
        try:
            fd = os.open(path, _OPEN_FLAGS)
        except OSError as error:
            if tty is None:
                raise NoTerminalError(
                    "there is no terminal here; run in one, or name one with --tty"
                ) from None
            raise TerminalError(
                f"cannot open {quoted(path)}: {error.strerror}; `tty` prints a terminal's path"
            ) from None
        if not os.isatty(fd):
            os.close(fd)
            raise TerminalError(f"{quoted(path)} is not a terminal; `tty` prints the path of one")
        return cls(fd, fd)

    @classmethod
    def borrow(cls, input: int, output: int) -> Device:
        """Use the caller's descriptors, terminals or not, without changing or closing them."""
        own = {}
        for fd in {input, output}:
            reopened = _reopen(fd)
            own[fd] = os.dup(fd) if reopened is None else reopened
        return cls(own[input], own[output])

    def close(self) -> None:
        for fd in {self.input, self.output} - {-1}:
            os.close(fd)
        self.input = self.output = -1
        self.control = None

    def __del__(self) -> None:
        self.close()

    def require_open(self) -> None:
        if self.input < 0:
            raise TerminalError("the terminal is closed; open a new one")

    def require_connected(self) -> None:
        """Call this after an empty read. It raises the hangup error, unless the mode allows empty reads."""
        settings = self.settings()
        minimum, _ = settings.timing
        if minimum and not settings.has("ICANON"):
            raise hung_up()

    def _control(self) -> int:
        self.require_open()
        if self.control is None:
            raise TerminalError("neither input nor output is a terminal; pass one that is")
        return self.control

    def settings(self) -> Settings:
        try:
            attributes = termios.tcgetattr(self._control())
        except termios.error:
            raise hung_up() from None
        if attributes != self._last_attributes:  # converting takes ten times as long as asking
            self._last_settings = Settings.from_termios(attributes)
            self._last_attributes = attributes
        return self._last_settings

    def apply(self, settings: Settings) -> Settings:
        """Set the driver at once, keeping typeahead. Return the settings that it accepted."""
        try:
            termios.tcsetattr(self._control(), termios.TCSANOW, settings.to_termios())
        except termios.error as error:
            import errno

            if error.args[0] != errno.EINVAL:  # EINVAL: only a part was accepted
                raise hung_up() from None
        return self.settings()

    def read(self, count: int) -> bytes | None:
        """Return up to `count` bytes at once: None if none wait, and empty at an end of file."""
        if self._input_blocks and not self.has_input():
            return None
        try:
            data = os.read(self.input, count)
        except BlockingIOError:
            return None
        except OSError:
            self.require_foreground()
            raise hung_up() from None
        self.bytes_read += len(data)
        return data

    def bytes_waiting(self) -> int:
        import fcntl

        try:
            return int.from_bytes(fcntl.ioctl(self.input, termios.FIONREAD, bytes(4)), sys.byteorder)
        except (OSError, ValueError):  # closed, or hung up
            return 0

    def write(self, data: bytes, *, urgent: bool = False) -> None:
        """Send all of `data`. If it is `urgent`, lift a Ctrl-S, and give up on a terminal that is stuck."""
        while data:
            if not wait([], 0.25 if urgent else None, [self.output]):
                if not urgent:
                    continue
                self.restart_output()
                if not wait([], 2, [self.output]):
                    return
            try:
                data = data[os.write(self.output, data) :]
            except BlockingIOError:
                continue
            except OSError:
                raise hung_up() from None

    def has_input(self) -> bool:
        self.require_open()
        return bool(wait([self.input], 0))

    def restart_output(self) -> None:
        try:
            # Linux restarts only output that a program stopped, so stop it first.
            termios.tcflow(self.output, termios.TCOOFF)
            termios.tcflow(self.output, termios.TCOON)
        except termios.error:
            pass  # not a terminal, or gone: the write that follows will tell

    def discard_input(self) -> None:
        try:
            termios.tcflush(self._control(), termios.TCIFLUSH)
        except termios.error:
            raise hung_up() from None

    def path(self) -> str:
        try:
            return os.ttyname(self._control())
        except OSError:  # its file is outside this container
            return "/dev/tty"

    def size(self) -> tuple[int, int]:
        """Return the rows and columns; 0 where the driver does not know."""
        for fd in (self.output, self.input):
            try:
                columns, rows = os.get_terminal_size(fd)
            except OSError:
                continue
            return rows, columns
        return 0, 0

    def window(self) -> bytes:
        """Return the size as the driver has it, with the pixels."""
        import fcntl

        try:
            return fcntl.ioctl(self._control(), termios.TIOCGWINSZ, bytes(8))
        except OSError:
            return bytes(8)  # it has hung up

    def standard_streams(self) -> list[int]:
        """Return the standard descriptors that are on this terminal. The shell shares their open files."""
        return [fd for fd in (0, 1, 2) if system.is_same_terminal(fd, self.input)]

    def set_size(self, rows: int, columns: int) -> None:
        import fcntl
        import struct

        fcntl.ioctl(self._control(), termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def foreground_group(self) -> int | None:
        """Return the job that has the terminal, or None if this is not our controlling terminal."""
        if self.control is None:
            return None
        try:
            return os.tcgetpgrp(self.control) or None
        except OSError:
            return None

    def is_background(self) -> bool:
        return self.foreground_group() not in (None, os.getpgrp())

    def is_taken_by_another_job(self) -> bool:
        """As `is_background`, but a job that has ended does not count."""
        group = self.foreground_group()
        if group is None or group == os.getpgrp():
            return False
        from termctl.tty.system.processes import has_live_process

        return has_live_process(group)

    def claim_foreground(self) -> bool:
        """Tell whether we are in the foreground, after asking sudo for it if sudo is keeping it."""
        if not self.is_background():
            return True
        from termctl.tty.system.processes import gets_terminal_on_demand

        if gets_terminal_on_demand(os.getpid()):
            signals.stop_job_for_terminal()
        return not self.is_background()

    def require_foreground(self) -> None:
        self.require_open()
        if not self.claim_foreground():
            raise TerminalError("cannot use the terminal from the background; run this in the foreground")
